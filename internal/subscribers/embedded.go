package subscribers

import (
	"reveille/internal/aka"
	uf "reveille/internal/userfile"
)

// Embedded reads a list of subscribers that is part of another file, whose
// mistakes are being collected. An entry without keys has the ones given.
func Embedded(list uf.Value, keys aka.Credentials, mistakes *uf.Mistakes) (*Set, error) {
	r := yamlReader{mistakes: mistakes, standard: profile{hasK: true, operator: "opc"}}
	r.standard.Subscriber = Subscriber{Credentials: keys, AMF: aka.Separation, SQN: firstSQN, Subscription: DefaultSubscription()}
	for entry := range list.Items() {
		r.readEntry(entry)
	}
	return newSet(r.list, list.Place().Source, mistakes)
}
