package admin

import (
	"fmt"
	"strings"

	"reveille/internal/admin/api"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/trace"
)

func explainAll(decisions []trace.Decision) []api.Decision {
	list := make([]api.Decision, len(decisions))
	for i := range decisions {
		list[i] = explain(&decisions[i])
	}
	return list
}

var verbs = map[policy.Result]string{
	policy.Accepted: "succeeded", policy.Rejected: "was rejected", policy.Failed: "failed", policy.Discarded: "was discarded",
}

func explain(d *trace.Decision) api.Decision {
	why := d.Reason
	out := api.Decision{
		Time: d.Time(), IMSI: d.IMSI.String(), Procedure: d.Procedure.Label, Result: string(why.Result), Reason: why.Name,
		Rule: why.Rule, Cell: text(d.Cell), Count: uint64(d.Repeats) + 1, Unproven: d.Claimed,
	}
	switch what := d.Procedure; {
	case why.Is(policy.OK):
		out.Explanation = fmt.Sprintf("The %s succeeded.", what.Text)
		return out
	case what.Hears == trace.Detachment:
		out.Explanation = fmt.Sprintf("The network detached the UE: %s.", why.Text)
	case why.Is(policy.ByRule):
		out.Explanation = fmt.Sprintf("The %s was rejected by the rule %q in policy.rules.", what.Text, why.Rule)
	default:
		out.Explanation = fmt.Sprintf("The %s %s: %s.", what.Text, verbs[why.Result], why.Text)
	}
	if out.Clause = why.Clause; why.Detail != nil {
		out.Detail = why.Detail.Error()
	}
	if !why.OK() && why.Result != policy.Discarded {
		tell(&out, d.Procedure.Hears, why)
	}
	return out
}

// tell adds what the party that asked was told.
func tell(out *api.Decision, hears trace.Audience, why *policy.Reason) {
	switch {
	case hears == trace.EMM && why.EMM != 0:
		out.EMMCause, out.Cause, out.BackOff = uint8(why.EMM), "EMM cause "+why.EMM.String(), backOff(why.Timers)
		if why.EMM == nas.ESMFailure {
			out.Cause += ", ESM cause " + why.ESM.String()
		}
	case hears == trace.ESM:
		out.Cause = "ESM cause " + why.ESM.String()
	case hears == trace.GTP:
		out.Cause = "GTP cause " + why.GTP.String()
	}
}

func backOff(t policy.Timers) string {
	var sent []string
	add := func(name string, timer *nas.Timer) {
		if timer != nil {
			sent = append(sent, fmt.Sprint(name, " ", timer.Duration()))
		}
	}
	add("T3346", t.T3346)
	add("T3442", t.T3442)
	add("T3448", t.T3448)
	return strings.Join(sent, ", ")
}
