package api

// ENBs is the eNodeBs that are set up.
type ENBs struct {
	ENBs []ENB `json:"enbs"`
}

// ENB is one of them. Its name is whatever it sent.
type ENB struct {
	ID          string   `json:"id"`
	Name        string   `json:"name"`
	Address     string   `json:"address"`
	Areas       []string `json:"areas"`
	Connections int      `json:"connections"`
}
