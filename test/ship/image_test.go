//go:build ship

package ship

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"reveille/test/kit"
)

// demoDone is among the last words of a demo that went well.
const demoDone = "both pings were answered"

// capabilities is a set of them, as /proc shows it.
type capabilities uint64

const (
	netAdmin capabilities = 1 << 12
	netRaw   capabilities = 1 << 13
)

// alone is the command that runs the image with no network.
func alone(options []string, args ...string) []string {
	return slices.Concat([]string{"docker", "run", "--rm", "--network", "none"}, options, []string{image}, args)
}

// TestCapabilities holds the manual's table, on a host without kernel SCTP.
func TestCapabilities(t *testing.T) {
	t.Parallel()
	// Most hosts let every user open /dev/net/tun, but a test cannot count on it.
	tun := filepath.Join(t.TempDir(), "tun")
	run(t, "mknod", "--mode", "666", tun, "c", "10", "200")
	for name, c := range map[string]struct {
		options, logged string
		held            capabilities
	}{
		"Docker's defaults": {"", `"transport": "raw"`, netRaw},
		"raw":               {"--read-only --cap-drop ALL --cap-add NET_RAW", `"transport": "raw"`, netRaw},
		"udp":               {"--read-only --cap-drop ALL --security-opt no-new-privileges -e MME_S1AP_TRANSPORT=udp", `"transport": "udp"`, 0},
		"TUN":               {"--read-only --cap-add NET_ADMIN --device " + tun + ":/dev/net/tun", `"tun": "reveille0"`, netRaw | netAdmin},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mme := container(run(t, alone(strings.Fields("--detach "+c.options))...))
			t.Cleanup(func() { run(t, "docker", "rm", "--force", "--volumes", string(mme)) })
			mme.awaitHealth(t)
			kit.ExpectPhrases(t, mme.log(), c.logged)
			kit.ExpectPhrases(t, kit.Load(t, "/proc/"+mme.inspect(t, "{{.State.Pid}}")+"/status"),
				"Uid:\t65532\t65532", fmt.Sprintf("CapPrm:\t%016x\nCapEff:\t%016[1]x", c.held))
		})
	}
}

func TestMissingCapabilityIsExplained(t *testing.T) {
	t.Parallel()
	text, err := try(alone([]string{"--cap-drop", "ALL"})...)
	if err == nil {
		t.Error("the MME ended well with no SCTP")
	}
	kit.ExpectPhrases(t, text, "modprobe sctp", "CAP_NET_RAW")
}

func TestDemoInTheImage(t *testing.T) {
	t.Parallel()
	kit.ExpectPhrases(t, run(t, alone([]string{"--cap-drop", "ALL"}, "demo")...), demoDone)
}

// Docker does not run in the guest, so the image's files and user stand in for a container.
func TestImageOnAKernelWithSCTP(t *testing.T) {
	t.Parallel()
	const script = `set -e
		mkdir /run/image && tar -xf "$1" -C /run/image
		mme="env XDG_STATE_HOME=/var/lib chroot --userspec=65532:65532 /run/image mme"
		load="sim load --mme 127.0.1.100 --ues 10 --enbs 1 --cycles 20 --patience 30s --give-up 2m"
		$mme $load --print config >/run/image/etc/reveille/mme.yaml
		$mme run --config /etc/reveille/mme.yaml &
		$mme $load`
	text := run(t, "test/tools/with-kernel-sctp", "sh", "-c", script, "sh", filepath.Join(out, "image", "rootfs.tar"))
	kit.ExpectPhrases(t, text, `"transport": "kernel"`)
}
