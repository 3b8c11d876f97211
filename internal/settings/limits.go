package settings

// Limits bound what peers and files can make the daemon hold. Sizes are in bytes.
type Limits struct {
	ENBs, HalfOpen, UEs    int
	Unauthenticated        int // connections at one eNodeB
	MessageSize, Nesting   int
	SendQueue              int // for one eNodeB
	S11Pending, S6aPending int
	UEProcedures           int // that wait for one UE
	UEPackets              int // likewise
	ConfigFile             int
	SubscriberFile         int
	StoreSize              int // the context log
	LogRate                int // lines of one kind in a second
}

// configFileLimit comes from the environment, since the file is yet to be read.
// A mistake in it is reported with the others, later.
func configFileLimit(environ []string) int {
	l := newLoader(environ)
	l.readEnvironment()
	return l.Limits.ConfigFile
}

func (l *loader) checkLimits() {
	if l.Limits.SendQueue < l.Limits.MessageSize {
		l.fail("one message could fill the queue; make limits.send_queue at least limits.message_size", "limits.send_queue", "limits.message_size")
	}
}
