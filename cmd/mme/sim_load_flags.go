package main

import (
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/spf13/cobra"

	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s1ap"
	"reveille/internal/s6a/diameter"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/sim/load"
	"reveille/internal/subscribers"
	uf "reveille/internal/userfile"
)

// loadFlags are those of sim load.
type loadFlags struct {
	load.Config
	load.Plan
	mmes, tacs                                     []string
	local, transport, plmn, firstIMSI, sims, print string
	noSGW, noHSS, json                             bool
}

func (f *loadFlags) bind(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.UEs, "ues", 10_000, "how many UEs attach")
	flags.IntVar(&f.ENBs, "enbs", 4, "how many eNodeBs they are spread over")
	flags.DurationVar(&f.Duration, "duration", 10*time.Second, "how long they are cycled; 0 is until interrupted")
	flags.IntVar(&f.Cycles, "cycles", 0, "stop after this many cycles")
	flags.IntVar(&f.InFlight, "in-flight", load.DefaultInFlight, "how many attaches, and cycles of a closed loop, are under way at once")
	flags.Float64Var(&f.Rate, "rate", 0, "start this many cycles a second, whatever the MME does (default: a closed loop)")
	flags.Float64Var(&f.Paging, "paging", 0, "the `PERCENT` of cycles that start with downlink data")
	flags.Float64Var(&f.Emergency, "emergency", 0, "the `PERCENT` of cycles with the emergency RRC cause")
	flags.BoolVar(&f.RecordKeys, "record-keys", false, "remember every KeNB, to find repeats")
	flags.BoolVar(&f.json, "json", false, "report as JSON")

	flags.StringSliceVar(&f.mmes, "mme", nil, "drive the MME at this S1 `ADDRESS`; repeat it for a pool (default: one in this process)")
	flags.StringVar(&f.transport, "transport", string(sctp.Auto), "with --mme, the `KIND` of SCTP: auto, kernel, raw or udp")
	flags.StringVar(&f.local, "local", "127.0.2.1", "with --mme, the `ADDRESS` of the eNodeBs, the SGW and the HSS")
	flags.BoolVar(&f.noSGW, "no-sgw", false, "with --mme, leave the SGW to the MME")
	flags.BoolVar(&f.noHSS, "no-hss", false, "with --mme, leave the HSS to the MME")
	flags.StringVar(&f.print, "print", "", "with --mme, only print the `FILE` that Reveille needs: config or subscribers")

	flags.StringVar(&f.plmn, "plmn", "001/01", "the network's `MCC/MNC`")
	flags.StringSliceVar(&f.tacs, "tac", []string{"7"}, "the `TACS`, which are dealt to the eNodeBs in turn")
	flags.Uint32Var((*uint32)(&f.FirstENB), "first-enb", 1, "the first eNodeB's identity")
	flags.StringVar(&f.firstIMSI, "first-imsi", "", "the first UE's `IMSI` (default: the network's first)")
	flags.StringVar(&f.sims, "subscribers", "", "take the SIMs' keys from this subscriber `FILE`")
	flags.DurationVar(&f.Patience, "patience", load.DefaultPatience, "how long a UE waits before it tries again")
	flags.DurationVar(&f.GiveUp, "give-up", load.DefaultGiveUp, "how long it keeps trying")
}

var simIMSI = uf.Word[lte.IMSI]{Want: "15 digits", Parse: subscribers.IMSI.Parse}

// read completes the configuration and the plan, and checks them.
func (f *loadFlags) read(cmd *cobra.Command) (err error) {
	var mistakes uf.Mistakes
	for _, text := range f.mmes {
		f.MMEs = append(f.MMEs, readFlag(uf.Peer(s1ap.Port), "--mme", text, &mistakes))
	}
	for _, text := range f.tacs {
		f.TACs = append(f.TACs, readFlag(tac, "--tac", text, &mistakes))
	}
	f.Local, f.PLMN = readFlag(uf.Address, "--local", f.local, &mistakes), readFlag(plmn, "--plmn", f.plmn, &mistakes)
	f.Transport = readFlag(settings.Transport, "--transport", f.transport, &mistakes)
	if f.firstIMSI != "" {
		f.FirstIMSI = readFlag(simIMSI, "--first-imsi", f.firstIMSI, &mistakes)
	}
	if f.print != "" {
		f.print = readFlag(uf.Choice("config", "subscribers"), "--print", f.print, &mistakes)
	}
	if err := mistakes.Err(); err != nil {
		return err
	}
	switch {
	case f.ENBs < 1 || f.InFlight < 1 || f.Patience <= 0 || f.GiveUp <= 0:
		return errors.New("--enbs, --in-flight, --patience and --give-up must be above 0")
	case f.sims != "" && f.print == "subscribers":
		return errors.New("--print subscribers: give the MME the file that --subscribers names")
	case f.sims != "":
		if f.SIMs, err = subscribers.Load(f.sims); err != nil {
			return err
		}
	}
	if f.Cycles > 0 && !cmd.Flags().Changed("duration") {
		f.Duration = 0
	}
	f.Paging, f.Emergency = f.Paging/100, f.Emergency/100
	if err := f.place(cmd); err != nil {
		return err
	}
	return errors.Join(f.Config.Check(), f.Plan.Check(f.Config))
}

// place settles everyone's address.
func (f *loadFlags) place(cmd *cobra.Command) error {
	if len(f.mmes) == 0 {
		for _, flag := range []string{"transport", "local", "no-sgw", "no-hss", "print"} {
			if cmd.Flags().Changed(flag) {
				return fmt.Errorf("--%s is for another MME; add --mme", flag)
			}
		}
		return placeOwnMME(&f.Config)
	}
	for _, mme := range f.MMEs {
		if err := checkLocal(f.Local, mme.Addr()); err != nil {
			return err
		}
	}
	if !f.noSGW {
		f.SGW = netip.AddrPortFrom(f.Local, s11.Port)
	}
	if !f.noHSS {
		f.HSS = netip.AddrPortFrom(f.Local, diameter.Port)
	}
	return nil
}
