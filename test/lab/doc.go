// Package lab is a whole network for scenario tests: the MME, an HSS, a gateway,
// eNodeBs and UEs, joined in memory on one goroutine and a fake clock.
//
//	func TestPagedWake(t *testing.T) {
//		l := lab.New(t, lab.Config("paging: {retries: 1}"))
//		ue := l.IdleUE()
//		ue.IgnorePaging = true
//		l.SGW.DownlinkData(ue)
//		l.ExpectFlow("Downlink Data Notification", "Downlink Data Notification Acknowledge", "Paging")
//		ue.AnswerPaging()
//		ue.ExpectBearers(5)
//	}
//
// A package of scenarios needs:
//
//	func TestMain(m *testing.M) { lab.Main(m) }
//
// # Acting
//
// UE and ENB embed those of package sim, whose actions are the verbs: Attach,
// GoIdle, ServiceRequest, TAU, ConnectPDN, HandOverX2, Reset and so on. Those of
// the network's side are on Gateway and HSS. Each returns when every message
// that it caused has been delivered. Time moves only in Advance. After calling
// the MME or a gateway directly, call Settle.
//
// # Expecting
//
// Every message is recorded when it is sent, under the name in its
// specification: "Initial Context Setup Request", "E-RAB Setup Request",
// "ATTACH ACCEPT" (NAS is in capitals, and deciphered), "Modify Bearer Request",
// "Update Location Answer", "G-PDU". An S1AP message also answers to the names
// of the NAS that it carries. A name that no message has fails the test.
//
// ExpectFlow and Expect claim the messages that they match, so that each
// satisfies one expectation; ExpectNo looks at those left unclaimed. Last and All
// give decoded messages by type, claimed or not. Forget wipes the slate, and
// ConnectedUE and IdleUE end with it. A failed test prints the whole flow and the
// MME's log; so does any with -v -lab.flow.
//
// # Interfering
//
// Hold, Drop and Duplicate act on messages by name, and Alter changes one by
// type. Other messages pass a held one, even where SCTP would keep their order.
// For bad input there are Send, SendAs, SendBytes, SendPDU and Tamper on a UE,
// and Send and SendRaw on an eNodeB and a gateway.
//
// # Restarting
//
// StopMME, KillMME and CutPower end the MME, and StartMME makes another from what
// is in Lab.Store.
//
// # Checks that need no asking
//
// A test fails if the simulator finds a violation (see ExpectViolation), if the
// MME recovers from a panic, or if an interference met no message. With the
// build tag "peers", tshark must also find nothing wrong with any message,
// except those that the test forged. It is too old for the MUSIM IEs, which are
// compared with the specification's octets instead. Main can also require that
// the scenarios between them meet every reason for a reject.
package lab
