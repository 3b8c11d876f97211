package chaos

import (
	"fmt"
	"math/rand/v2"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/test/lab"
)

// plan is the character of one run. Each leaves out about a third of the actions,
// since rare collisions need a few actions that happen often.
type plan struct {
	weather
	pace    time.Duration // the mean time between one UE's actions
	actions []action      // each as often as it is likely
	faults  []fault
	options []lab.Option
}

func oneOf[T any](dice *rand.Rand, choices ...T) T { return choices[dice.IntN(len(choices))] }

func newPlan(dice *rand.Rand) plan {
	p := plan{
		weather: weather{
			loss:    oneOf(dice, 0, 0.05, 0.2),
			repeats: oneOf(dice, 0, 0.05, 0.2),
			stalls:  oneOf(dice, 0, 0.05, 0.2),
			latency: oneOf(dice, time.Millisecond, 20*time.Millisecond, 200*time.Millisecond),
		},
		pace: oneOf(dice, 300*time.Millisecond, time.Second, 4*time.Second),
	}
	for i, a := range actions {
		if i < essentialActions || dice.IntN(3) > 0 {
			for range a.weight {
				p.actions = append(p.actions, a)
			}
		}
	}
	for _, f := range faults {
		if dice.IntN(2) > 0 {
			p.faults = append(p.faults, f)
		}
	}
	accessBearers := dice.IntN(2) == 0
	p.options = []lab.Option{
		lab.Config(oneOf(dice, "", "", "policy: {reauthenticate: {every: 2}}")),
		lab.Config(oneOf(dice, "", "timers: {guti_lifetime: 10s}")),
		lab.GatewayConfig(func(c *gateway.Config) {
			// Only this timer makes up for a lost Failure Indication, which has no answer.
			c.BufferTime, c.ModifyAccessBearers = calmTime/2, accessBearers
		}),
	}
	return p
}

func (p plan) String() string {
	return fmt.Sprintf("%+v, an action every %v, faults %v", p.weather, p.pace, p.faults)
}
