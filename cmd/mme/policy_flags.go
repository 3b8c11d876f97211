package main

import (
	"github.com/spf13/cobra"

	"reveille/internal/explain"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/internal/settings"
	uf "reveille/internal/userfile"
)

func addDescriptionFlags(cmd *cobra.Command, d *explain.Description) {
	flags, long := cmd.Flags(), uf.Duration(0, 3650*uf.Day)
	flags.Func("imsi", "the subscriber's `IMSI`", one(imsi, &d.IMSI))
	flags.Func("group", "more `GROUPS` that the subscription names", many(settings.Name, &d.Groups))

	flags.Func("type", "the request's `TYPE`: "+settings.RequestType.Want, one(settings.RequestType, &d.Type))
	flags.Func("rrc-cause", "the RRC establishment `CAUSE` (default: the usual one for the request)", one(settings.RRCCause, &d.RRCCause))
	flags.BoolVar(&d.LowPriority, "low-priority", false, "the UE says that it has low priority")
	flags.BoolVar(&d.Paged, "paged", false, "it answers a page")
	flags.BoolVar(&d.Active, "active", false, "an update has the active flag")
	flags.Func("musim", "its MUSIM `REQUEST`: "+musim.Want, one(musim, &d.MUSIM))
	flags.BoolVar(&d.Restrict, "restrict", false, "with --musim, it asks for a paging restriction")
	flags.Func("at", "the `TIME` of the request, for CSG subscriptions that expire (default: now)", one(uf.Moment, &d.At))

	flags.Func("plmn", "the selected network's `MCC-MNC` (default: the main one)", one(plmn, &d.PLMN))
	flags.Func("tac", "the cell's `TAC` (default: the first of mme.tacs)", one(tac, &d.TAC))
	flags.Func("cell", "its 28-bit `ID`", one(settings.Cell, &d.Cell))
	flags.Func("rat", "its `RAT`: "+settings.RAT.Want, one(settings.RAT, &d.RAT))
	flags.Func("csg", "its CSG `ID`", reader(uf.CSG, func(id lte.CSGID) { d.CSG = s1ap.Some(id) }))
	flags.BoolVar(&d.Hybrid, "hybrid", false, "with --csg, it is hybrid and not closed")

	flags.Func("apn", "the `APNS` that the UE is connected to, or attaches with (default: its default one)", many(uf.APN, &d.APNs))
	flags.Func("lipa", "the `APNS` that it reaches by LIPA", many(uf.APN, &d.LIPA))
	flags.Func("sipto", "the `APNS` that are offloaded at the local network", many(uf.APN, &d.SIPTO))
	flags.BoolVar(&d.Moved, "moved", false, "the cell does not reach the gateway of those local connections")
	flags.BoolVar(&d.Emergency, "emergency", false, "it has an emergency bearer; with no other APN, it is attached for that alone")
	flags.Func("lost", "the `APNS` whose bearers it reports as inactive", many(uf.APN, &d.Lost))

	flags.BoolVar(&d.Detached, "detached", false, "the MME holds it detached")
	flags.Func("key-age", "the `TIME` since it was last authenticated", one(long, &d.KeyAge))
	flags.Func("served", "the `NUMBER` of its service requests since then", one(uf.Number(0, 1<<24), &d.Served))
	flags.Func("gap-left", "the `TIME` that its service gap has left to run", one(long, &d.GapLeft))
	levels := uf.Named(policy.Level.String, policy.Levels...)
	flags.Func("congestion", "the `LEVEL` of measured load: "+levels.Want, one(levels, &d.Congestion))
	flags.BoolVar(&d.OverRate, "over-rate", false, "the burst of congestion.rate is spent")
	flags.BoolVar(&d.Data, "data", false, "a control plane request carries data, from a UE that has T3448")
}

var (
	imsi = uf.Word[lte.IMSI]{Want: "6 to 15 digits", Parse: func(s string) (lte.IMSI, bool) {
		imsi, err := lte.ParseIMSI(s)
		return imsi, err == nil
	}}

	musimNames = map[nas.UERequest]string{nas.ReleaseConnection: "release", nas.RejectPaging: "reject-paging"}
	musim      = uf.Named(func(r nas.UERequest) string { return musimNames[r] }, nas.ReleaseConnection, nas.RejectPaging)
)
