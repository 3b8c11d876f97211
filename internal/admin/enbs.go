package admin

import (
	"net/http"

	"reveille/internal/admin/api"
)

func (d *Deps) listENBs(*http.Request) (api.ENBs, error) {
	list := []api.ENB{}
	for _, v := range d.MME.ENBs() {
		enb := api.ENB{ID: v.ID.String(), Name: v.Name, Address: v.Address.String(), Connections: v.Connections}
		for _, area := range v.Areas {
			enb.Areas = append(enb.Areas, area.TAI.String())
		}
		list = append(list, enb)
	}
	return api.ENBs{ENBs: list}, nil
}
