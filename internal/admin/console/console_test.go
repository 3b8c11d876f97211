package console

import (
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"strings"
	"testing"
)

// What the pages do is tested in Chromium, by test/process under the peers tag.

func get(url string) *httptest.ResponseRecorder {
	mux, w := http.NewServeMux(), httptest.NewRecorder()
	Register(mux)
	mux.ServeHTTP(w, httptest.NewRequest(http.MethodGet, url, nil))
	return w
}

func TestThePageNeedsEveryFileAndNoOther(t *testing.T) {
	reference := regexp.MustCompile(`(?:href="|src="|from ')([^"'#]+)`)
	kinds := map[string]string{"": "text/html", ".js": "javascript", ".css": "text/css", ".svg": "image/svg+xml"}
	reached := map[string]bool{}
	var visit func(url string)
	visit = func(url string) {
		if reached[url] {
			return
		}
		reached[url] = true
		w := get(url)
		if w.Code != http.StatusOK || !strings.Contains(w.Header().Get("Content-Type"), kinds[path.Ext(url)]) ||
			!strings.Contains(w.Header().Get("Content-Security-Policy"), "require-trusted-types-for 'script'") {
			t.Errorf("%s: %d, %v", url, w.Code, w.Header())
		}
		for _, match := range reference.FindAllStringSubmatch(w.Body.String(), -1) {
			visit(path.Join(path.Dir(url), match[1]))
		}
	}
	visit("/")
	assets, _ := files.ReadDir("assets")
	for _, asset := range assets {
		if !reached["/console/"+asset.Name()] {
			t.Errorf("nothing uses %s", asset.Name())
		}
	}
	for _, url := range []string{"/console/missing.js", "/console/..%2Fconsole.go", "/other"} {
		if code := get(url).Code; code != http.StatusNotFound {
			t.Errorf("%s: %d", url, code)
		}
	}
}
