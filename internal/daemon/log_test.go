package daemon

import (
	"strings"
	"testing"

	"go.uber.org/zap"

	"reveille/internal/settings"
)

func TestAPeersTextCannotDriveATerminalThroughTheLog(t *testing.T) {
	for _, config := range []settings.Log{{}, {Format: settings.JSON}} {
		var out strings.Builder
		NewLogger(config, &out).Info("set up", zap.String("name", "é\x1b[2J\u009b\u202e\x7f"))
		if want := `"é\u001b[2J\u009b\u202e\u007f"`; !strings.Contains(out.String(), want) {
			t.Errorf("the line is %q, want %s in it", out.String(), want)
		}
	}
}
