//go:build ship

package ship

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"reveille/test/kit"

	"go.yaml.in/yaml/v3"
)

// manifest is as much of a Kubernetes object as the test reads.
type manifest struct {
	Kind     string
	Metadata struct{ Name string }
	Data     map[string]string
	Spec     struct {
		Template struct {
			Spec struct{ Containers []podContainer }
		}
	}
}

type podContainer struct {
	Args []string
	Env  []struct {
		Name, Value string
		From        struct {
			Field struct {
				Path string `yaml:"fieldPath"`
			} `yaml:"fieldRef"`
			Secret struct{ Key string } `yaml:"secretKeyRef"`
		} `yaml:"valueFrom"`
	}
}

func helm(verb string, args ...string) []string {
	return slices.Concat(strings.Fields(cmp.Or(os.Getenv("HELM"), "helm")), []string{verb, "deploy/helm/reveille"}, args)
}

// render returns the chart's objects by kind and name, and their text.
func render(t *testing.T, values ...string) (objects map[string]manifest, text string) {
	t.Helper()
	run(t, helm("lint", append(values, "--strict")...)...)
	objects, text = map[string]manifest{}, run(t, helm("template", append(values, "--name-template", "reveille")...)...)
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var m manifest
		if err := decoder.Decode(&m); errors.Is(err, io.EOF) {
			return objects, text
		} else if err != nil {
			t.Fatal(err)
		}
		objects[m.Kind+"/"+m.Metadata.Name] = m
	}
}

// checkPod runs `mme check` in the image, with the files, variables and flags that a pod would have.
func checkPod(t *testing.T, objects map[string]manifest, ordinal int) string {
	t.Helper()
	pod := fmt.Sprint("reveille-", ordinal)
	if _, ok := objects["Service/"+pod]; !ok {
		t.Errorf("%s has no Service", pod)
	}
	options := []string{"--volume", write(t, "sims", kit.Load(t, "config/subscribers.yaml")) + ":/etc/subscribers/subscribers.yaml"}
	for name, text := range objects["ConfigMap/reveille"].Data {
		options = append(options, "--volume", write(t, name, text)+":/etc/reveille/"+name)
	}
	cluster := map[string]string{"metadata.name": pod, "status.podIP": "192.0.2.7", "token": token, "url": "redis://192.0.2.9"}
	mme := objects["StatefulSet/reveille"].Spec.Template.Spec.Containers[0]
	for _, v := range mme.Env {
		options = append(options, "--env", v.Name+"="+cmp.Or(v.Value, cluster[v.From.Field.Path], cluster[v.From.Secret.Key]))
	}
	flags := strings.ReplaceAll(strings.Join(mme.Args[1:], " "), "$(POD_NAME)", pod)
	return run(t, alone(options, strings.Fields("check "+flags)...)...)
}

func TestChartAlone(t *testing.T) {
	t.Parallel()
	objects, text := render(t, "--set", "secrets.subscribers=sims")
	kit.ExpectPhrases(t, text, "protocol: SCTP", "kind: Secret", "add: [NET_RAW]", "allowPrivilegeEscalation: true")
	kit.ExpectPhrases(t, checkPod(t, objects, 0), "code: 1\n", "192.0.2.7:36412", "/etc/subscribers/subscribers.yaml")
}

func TestChartAsAPool(t *testing.T) {
	t.Parallel()
	objects, text := render(t, "--values", "test/ship/testdata/pool-values.yaml")
	kit.ExpectPhrases(t, text, "kind: ServiceMonitor", "kind: PodDisruptionBudget", "[mme, drain]", "allowPrivilegeEscalation: false")
	for i := range 2 {
		kit.ExpectPhrases(t, checkPod(t, objects, i), fmt.Sprintf("code: %d\n", 10+i), fmt.Sprintf("advertise: 192.0.2.1%d", i),
			fmt.Sprintf("reveille-%d.example.org", i), "192.0.2.7:2123", "redis://192.0.2.9")
	}
}

func TestChartRefusesWhatCannotServe(t *testing.T) {
	t.Parallel()
	for values, advice := range map[string]string{
		"replicas=2":                 "set secrets.redis",
		"secrets.redis=redis":        "set config.s11.sgw",
		"firstCode=256":              "lower firstCode",
		"config.http.listen=0.0.0.0": "config.http is the chart's",
	} {
		text, _ := try(helm("template", "--set", values)...)
		kit.ExpectPhrases(t, text, advice)
	}
}
