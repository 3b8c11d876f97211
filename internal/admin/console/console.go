// Package console is the operator's pages, served as they were written: there is
// no build step. They know the MME only through /api/v1.
//
// In assets/, main.js chooses a view by the address after the #. The views are
// the *-view.js files, each drawing what api.js fetches with the parts in dom.js
// and widgets.js.
package console

import (
	"embed"
	"mime"
	"net/http"
	"path"
)

//go:embed index.html assets
var files embed.FS

// policy lets the page use this server's files and API, and nothing else. With
// no trusted types, the browser refuses every way of turning a string into markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// Register adds the page, at /, and its files.
func Register(mux *http.ServeMux) {
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { serve(w, r, "index.html") })
	mux.HandleFunc("GET /console/{name}", func(w http.ResponseWriter, r *http.Request) { serve(w, r, "assets/"+r.PathValue("name")) })
}

func serve(w http.ResponseWriter, r *http.Request, name string) {
	content, err := files.ReadFile(name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Security-Policy", policy)
	w.Header().Set("Content-Type", mime.TypeByExtension(path.Ext(name)))
	_, _ = w.Write(content) // it fails only if the caller has gone
}
