package manual

import (
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers is the order that docs/architecture.md gives, from the bottom up. A package
// belongs where it, or else its nearest parent, is listed.
var layers = [][]string{
	{"lte", "subscription", "s1ap", "nas", "s11/gtpv2", "s11/gn", "gtpu", "sgs/sgsap", "sctp/packet", "aka", "aes128", "lane", "flat"},
	{"."}, // the transports, and whatever else is not listed
	{"ctx"},
	{"policy"},
	{"settings", "subscribers", "explain", "racs", "events", "congestion", "trace", "store", "pool"},
	{"mme"},
	{"lab", "admin"},
	{"daemon"},
	{"sim", "scenario", "demo"},
}

func layerOf(pkg string) int {
	if i := slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, pkg) }); i >= 0 {
		return i
	}
	return layerOf(path.Dir(pkg))
}

// withoutIO are the layers that open no socket and no file.
var withoutIO = []int{layerOf("lte"), layerOf("ctx"), layerOf("policy"), layerOf("mme")}

func TestImportsPointOneWay(t *testing.T) {
	const internal = root + "/internal/"
	sources := files(t, func(name string) bool {
		return strings.HasPrefix(filepath.ToSlash(name), internal) && strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
	})
	if len(sources) == 0 {
		t.Fatal("there are no sources in", internal)
	}
	for name, text := range sources {
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		own := layerOf(path.Dir(strings.TrimPrefix(filepath.ToSlash(name), internal)))
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			switch pkg, ours := strings.CutPrefix(imported, "reveille/internal/"); {
			case ours && layerOf(pkg) > own, strings.HasPrefix(imported, "reveille/test/"):
				t.Errorf("%s imports %s, which lies above it", name, imported)
			case slices.Contains(withoutIO, own) && slices.Contains([]string{"net", "net/http", "os", "syscall"}, imported):
				t.Errorf("%s imports %s, but is to do no I/O", name, imported)
			}
		}
	}
}
