package mme

import "reveille/internal/lte"

// taiList is the TAI list for a UE in a served tracking area. All such UEs share it.
func (m *MME) taiList(in lte.TAI) []lte.TAI {
	if list, ok := m.taiLists.Load(in); ok {
		return list.([]lte.TAI)
	}
	tacs := m.config.MME.TAIList(in.TAC)
	list := make([]lte.TAI, len(tacs))
	for i, tac := range tacs {
		list[i] = lte.TAI{PLMN: in.PLMN, TAC: tac}
	}
	m.taiLists.Store(in, list)
	return list
}
