package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"go.uber.org/zap"

	"reveille/internal/nas"
	"reveille/internal/settings"
	"reveille/internal/sim/flow"
)

// DefaultPatience is how long an expectation waits, unless the Runner says otherwise.
const DefaultPatience = 10 * time.Second

// Runner runs scenarios, one at a time. The zero value starts a daemon for each.
type Runner struct {
	// FakeClock runs the MME in memory, where waits take no time.
	FakeClock bool
	// Remote, if set, is an MME that is already running.
	Remote *Remote
	// Unciphered has the runner's own MME choose EEA0, so that Wireshark can read NAS.
	Unciphered bool
	Patience   time.Duration
	Log        *zap.Logger // that MME's
	// Watch, if set, hears of each action and wait once its expectations have been tried.
	Watch func(Scene)
}

// Scene is an action or a wait, with the messages that followed it.
type Scene struct {
	Line     int // zero for the set-up of the cells
	Step     string
	Messages []flow.Message
}

// Result is how a scenario went.
type Result struct {
	Scenario *Scenario
	Scenes   []Scene
	Took     time.Duration // on the machine's clock
	// Err is nil for a pass. It begins with the file and line, if a step failed.
	Err error
}

// Run takes a scenario's steps until one fails.
func (r *Runner) Run(ctx context.Context, s *Scenario) *Result {
	began, result := time.Now(), &Result{Scenario: s}
	run := &run{ctx: ctx, scenario: s, patience: cmp.Or(r.Patience, DefaultPatience), recorder: new(recorder), claimed: map[claim]bool{}}
	defer func() { result.Took = time.Since(began) }()
	if result.Err = r.connect(run); result.Err != nil {
		return result
	}
	defer run.close()

	scene := Scene{Step: "set up"}
	endScene := func() {
		messages := run.recorder.all()
		scene.Messages, run.window = messages[run.window:], len(messages)
		if result.Scenes = append(result.Scenes, scene); r.Watch != nil {
			r.Watch(scene)
		}
	}
	defer endScene()
	if result.Err = run.populate(); result.Err != nil {
		return result
	}
	for i, step := range s.steps {
		if step.opens {
			endScene()
			scene = Scene{Line: step.at.Line, Step: step.text}
		}
		err := step.do(run)
		if err == nil && i == len(s.steps)-1 {
			err = run.settle(ctx, always)
		}
		if err = cmp.Or(err, run.recorder.overflow()); err != nil {
			if precise, ok := errors.AsType[failure](err); ok {
				step.at = precise.at
			}
			result.Err = fmt.Errorf("%s: %w", step.at, err)
			break
		}
	}
	return result
}

func (r *Runner) connect(run *run) (err error) {
	config, log := *run.scenario.config, cmp.Or(r.Log, zap.NewNop())
	if config.Gateway.TUN = settings.TUNOff; r.Unciphered {
		config.Security.Ciphering = []nas.EEA{nas.EEA0}
	}
	switch {
	case run.scenario.IsIu():
		run.network = newIuNetwork(run)
	case r.Remote != nil:
		run.network, err = r.Remote.join(run)
	case r.FakeClock:
		run.network, err = newMemory(run, &config, log)
	default:
		run.network, err = startDaemon(run, &config, log)
	}
	return err
}
