package admin

import (
	"errors"
	"net/http"

	"reveille/internal/admin/api"
	"reveille/internal/mme"
)

func (d *Deps) reload(*http.Request) (api.Reload, error) {
	reloaded, err := d.Reload()
	if err != nil {
		return reloaded, api.Errorf(http.StatusUnprocessableEntity, "%v", err)
	}
	return reloaded, nil
}

func (d *Deps) drain(*http.Request) (api.Drain, error) {
	progress, err := d.Drain()
	if err != nil {
		return progress, api.Errorf(http.StatusConflict, "%v", err)
	}
	return progress, nil
}

func (d *Deps) page(r *http.Request) (api.Done, error) {
	return d.order(r, d.MME.Page, "the UE is paged as soon as it listens; `mme ue why` tells the outcome")
}

func (d *Deps) release(r *http.Request) (api.Done, error) {
	return d.order(r, d.MME.Release, "the UE's connection is released")
}

func (d *Deps) detach(r *http.Request) (api.Done, error) {
	q := queryOf(r)
	reattach := q.flag("reattach")
	if q.err != nil {
		return api.Done{}, q.err
	}
	return d.order(r, func(id mme.Identity) error { return d.MME.Detach(id, reattach) }, "the UE is detached, and is told when it can be reached")
}

func (d *Deps) order(r *http.Request, carryOut func(mme.Identity) error, done string) (api.Done, error) {
	id, err := d.identify(r)
	if err != nil {
		return api.Done{}, err
	}
	switch err := carryOut(id); {
	case errors.Is(err, mme.ErrNoSuchUE):
		return api.Done{}, noContext(id)
	case errors.Is(err, mme.ErrNotRegistered), errors.Is(err, mme.ErrConnected), errors.Is(err, mme.ErrIdle):
		return api.Done{}, api.Errorf(http.StatusConflict, "%v", err)
	default:
		return api.Done{Message: done}, err
	}
}
