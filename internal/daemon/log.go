package daemon

import (
	"io"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"reveille/internal/inert"
	"reveille/internal/settings"
)

// NewLogger logs to w. A daemon puts its own limit on the rate.
func NewLogger(config settings.Log, w io.Writer) *zap.Logger {
	format := zap.NewProductionEncoderConfig()
	format.EncodeTime, format.EncodeDuration = zapcore.ISO8601TimeEncoder, zapcore.StringDurationEncoder
	encoder := zapcore.NewConsoleEncoder(format)
	if config.Format == settings.JSON {
		encoder = zapcore.NewJSONEncoder(format)
	}
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(inertWriter{w})), config.Level))
}

// inertWriter takes whole lines, whose fields are JSON in either format.
type inertWriter struct{ to io.Writer }

func (w inertWriter) Write(line []byte) (int, error) {
	_, err := w.to.Write(inert.JSON(line))
	return len(line), err
}
