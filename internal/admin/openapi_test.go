package admin

import (
	"encoding"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"reveille/test/kit"
)

type schema struct {
	Ref                  string `yaml:"$ref"`
	Type                 string
	Required, Enum       []string
	Items                *schema
	Properties           map[string]*schema
	AdditionalProperties *schema `yaml:"additionalProperties"`
}

type parameter struct {
	Ref  string `yaml:"$ref"`
	Name string
}

type response struct {
	Ref     string `yaml:"$ref"`
	Content map[string]struct{ Schema *schema }
}

type operation struct {
	Parameters []parameter
	Responses  map[string]response
}

type document struct {
	Paths      map[string]struct{ Get, Post, Delete *operation }
	Components struct {
		Schemas    map[string]*schema
		Responses  map[string]response
		Parameters map[string]parameter
	}
}

func readDocument(t *testing.T) (doc document, operations map[string]*operation) {
	t.Helper()
	kit.Must(t, yaml.Unmarshal(openAPI, &doc))
	operations = map[string]*operation{}
	for path, item := range doc.Paths {
		operations["GET "+path], operations["POST "+path], operations["DELETE "+path] = item.Get, item.Post, item.Delete
	}
	maps.DeleteFunc(operations, func(_ string, o *operation) bool { return o == nil })
	return doc, operations
}

func lastPart(ref string) string { return ref[strings.LastIndex(ref, "/")+1:] }

func TestOpenAPIHasEveryRouteAndNoOther(t *testing.T) {
	_, operations := readDocument(t)
	if described, served := slices.Sorted(maps.Keys(operations)), slices.Sorted(maps.Keys(new(Deps).routes())); !slices.Equal(described, served) {
		t.Errorf("described: %q\nserved: %q", described, served)
	}
}

// Ask makes a request, and holds it, its answer and the answer's Go type against openapi.yaml.
func Ask[T any](t *testing.T, d Deps, request string, status int) (answer T) {
	t.Helper()
	method, path, _ := strings.Cut(request, " ")
	r, w := httptest.NewRequest(method, "http://localhost/api/v1"+path, nil), httptest.NewRecorder()
	if d.guarded().ServeHTTP(w, r); w.Code != status {
		t.Fatalf("%s: %d %s", request, w.Code, w.Body)
	}
	doc, operations := readDocument(t)
	described := doc.Components.Responses["Refusal"]
	if status == http.StatusOK {
		o := operations[r.Pattern]
		for name := range r.URL.Query() {
			if !slices.ContainsFunc(o.Parameters, func(p parameter) bool {
				return p.Name == name || doc.Components.Parameters[lastPart(p.Ref)].Name == name
			}) {
				t.Errorf("%s: the parameter %s is not described", request, name)
			}
		}
		if described = o.Responses["200"]; described.Ref != "" {
			described = doc.Components.Responses[lastPart(described.Ref)]
		}
	}
	content, ok := described.Content[w.Header().Get("Content-Type")]
	if !ok {
		t.Fatalf("%s: %s is not described", request, w.Header().Get("Content-Type"))
	}
	if raw, ok := any(&answer).(*[]byte); ok {
		*raw = w.Body.Bytes()
		return answer
	}
	var value any
	if json.Unmarshal(w.Body.Bytes(), &value) != nil || json.Unmarshal(w.Body.Bytes(), &answer) != nil {
		t.Fatalf("%s: %s", request, w.Body)
	}
	doc.check(t, request, content.Schema, reflect.TypeFor[T](), value, true)
	return answer
}

// check compares a schema with a type, and with a value of it if there is one.
func (doc *document) check(t *testing.T, at string, s *schema, typ reflect.Type, value any, present bool) {
	t.Helper()
	if s.Ref != "" {
		s = doc.Components.Schemas[lastPart(s.Ref)]
	}
	if typ.Kind() == reflect.Pointer {
		typ = typ.Elem()
	}
	if text, _ := value.(string); s.Type != typeName(typ) || present && (value == nil || s.Enum != nil && !slices.Contains(s.Enum, text)) {
		t.Errorf("%s: %v of type %v does not fit %+v", at, value, typ, s)
		return
	}
	members, _ := value.(map[string]any)
	switch {
	case s.Items != nil:
		doc.check(t, at+"[]", s.Items, typ.Elem(), nil, false)
		items, _ := value.([]any)
		for _, item := range items {
			doc.check(t, at+"[]", s.Items, typ.Elem(), item, true)
		}
	case s.AdditionalProperties != nil:
		doc.check(t, at+".*", s.AdditionalProperties, typ.Elem(), nil, false)
	case s.Properties != nil:
		unseen := maps.Clone(s.Properties)
		for _, f := range reflect.VisibleFields(typ) {
			name, option, _ := strings.Cut(f.Tag.Get("json"), ",")
			member, given := members[name]
			switch delete(unseen, name); {
			case f.Anonymous || name == "-":
			case s.Properties[name] == nil || slices.Contains(s.Required, name) != (option == ""):
				t.Errorf("%s.%s is not described, or wrongly as required or optional", at, name)
			default:
				doc.check(t, at+"."+name, s.Properties[name], f.Type, member, given)
			}
		}
		for name := range unseen {
			t.Errorf("%s.%s is described, but never sent", at, name)
		}
	}
}

func typeName(typ reflect.Type) string {
	switch kind := typ.Kind(); {
	case typ == reflect.TypeFor[json.RawMessage]():
		return "object"
	case kind == reflect.String, typ == reflect.TypeFor[[]byte](), typ.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return "string"
	case kind == reflect.Struct, kind == reflect.Map:
		return "object"
	case kind == reflect.Slice:
		return "array"
	case kind == reflect.Bool:
		return "boolean"
	case kind == reflect.Float64:
		return "number"
	}
	return "integer"
}
