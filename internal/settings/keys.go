package settings

import (
	"time"

	"go.uber.org/zap/zapcore"

	"reveille/internal/lte"
	"reveille/internal/s102"
	"reveille/internal/s11"
	"reveille/internal/s1ap"
	"reveille/internal/sgs/sgsap"
	uf "reveille/internal/userfile"
)

const httpPort = 9412

// keys ties each key to its field, in the order in which they are shown.
func (c *Config) keys() []uf.Field {
	return []uf.Field{
		uf.Bind("mme.name", &c.MME.Name, mmeName),
		uf.Bind("mme.mcc", &c.MME.PLMN, mcc),
		uf.Bind("mme.mnc", &c.MME.PLMN, mnc),
		uf.Bind("mme.extra_plmns", &c.MME.ExtraPLMNs, uf.List(uf.PLMN, 0, maxPLMNs-1)),
		uf.Bind("mme.group_id", &c.MME.Group, uf.Number[lte.MMEGroup](0, 65535)),
		uf.Bind("mme.code", &c.MME.Code, uf.Number[lte.MMECode](0, 255)),
		uf.Bind("mme.relative_capacity", &c.MME.RelativeCapacity, uf.Number[uint8](0, 255)),
		uf.Bind("mme.tacs", &c.MME.TACs, uf.List(tac, 1, maxTACs)),
		uf.Bind("mme.tai_lists", &c.MME.TAILists, taiLists),
		uf.Bind("mme.network_name", &c.MME.NetworkName, networkName),
		uf.Bind("mme.network_short_name", &c.MME.NetworkShortName, networkName),
		uf.Bind("mme.ims_voice", &c.MME.IMSVoice, uf.Bool),
		uf.Bind("mme.extended_service_request", &c.MME.ExtendedServiceRequest, uf.Bool),
		uf.Bind("mme.time_zones", &c.MME.TimeZones, uf.List(areaZone, 0, 64)),

		uf.Bind("s1ap.listen", &c.S1AP.Listen, uf.Listener(s1ap.Port)),
		uf.Bind("s1ap.transport", &c.S1AP.Transport, Transport),
		uf.Bind("s1ap.extra_addresses", &c.S1AP.ExtraAddresses, uf.List(uf.Address, 0, 7)),
		uf.Bind("s1ap.allow", &c.S1AP.Allow, networks),

		uf.Bind("s11.listen", &c.S11.Listen, uf.Listener(s11.Port)),
		uf.Bind("s11.advertise", &c.S11.Advertise, optionalAddress),
		uf.Bind("s11.user_plane", &c.S11.UserPlane, userPlane),
		uf.Bind("s11.sgw", &c.S11.SGW, sgw),
		uf.Bind("s11.pgw", &c.S11.PGW, optionalAddress),
		uf.Bind("s11.gateways", &c.S11.Gateways, uf.List(gatewayRule, 0, 256)),
		uf.Bind("s11.t3", &c.S11.T3, wait),
		uf.Bind("s11.n3", &c.S11.N3, uf.Number(0, 10)),
		uf.Bind("s11.echo_interval", &c.S11.EchoInterval, uf.Duration(time.Second, time.Hour)),
		uf.Bind("s11.local_networks", &c.S11.LocalNetworks, uf.List(localNetwork, 0, 4096)),
		uf.Bind("s11.modify_access_bearers", &c.S11.ModifyAccessBearers, uf.Bool),
		uf.Bind("s11.needless_notifications", &c.S11.NeedlessNotifications, uf.Number(0, 1_000_000)),
		uf.Bind("s11.max_delay", &c.S11.MaxDelay, notificationDelay),
		uf.Bind("s11.allow", &c.S11.Allow, networks),

		uf.Bind("s6a.peer", &c.S6a.Peer, diameterPeer),
		uf.Bind("s6a.second_peer", &c.S6a.SecondPeer, diameterPeer),
		uf.Bind("s6a.transport", &c.S6a.Transport, uf.Choice(TCP, SCTP)),
		uf.Bind("s6a.origin_host", &c.S6a.OriginHost, domainName),
		uf.Bind("s6a.origin_realm", &c.S6a.OriginRealm, domainName),
		uf.Bind("s6a.destination_realm", &c.S6a.DestinationRealm, uf.Optional(domainName)),
		uf.Bind("s6a.destination_host", &c.S6a.DestinationHost, uf.Optional(domainName)),
		uf.Bind("s6a.timeout", &c.S6a.Timeout, wait),
		uf.Bind("s6a.watchdog", &c.S6a.Watchdog, uf.Duration(time.Second, time.Hour)),
		uf.Bind("s6a.causes", &c.S6a.Causes, causes),

		uf.Bind("t6a.peer", &c.T6a.Peer, diameterPeer),
		uf.Bind("t6a.transport", &c.T6a.Transport, uf.Choice(TCP, SCTP)),
		uf.Bind("t6a.destination_realm", &c.T6a.DestinationRealm, uf.Optional(domainName)),

		uf.Bind("sgs.vlr", &c.SGs.VLR, uf.Optional(uf.Peer(sgsap.Port))),
		uf.Bind("sgs.builtin", &c.SGs.BuiltIn, uf.Bool),
		uf.Bind("sgs.transport", &c.SGs.Transport, Transport),
		uf.Bind("sgs.lac", &c.SGs.LAC, lac),
		uf.Bind("sgs.areas", &c.SGs.Areas, uf.List(locationArea, 0, 256)),
		uf.Bind("sgs.timeout", &c.SGs.Timeout, vlrWait),

		uf.Bind("csfb.accept_combined", &c.CSFB.AcceptCombined, uf.Bool),
		uf.Bind("csfb.t3442", &c.CSFB.T3442, gprsTimer(0)),

		uf.Bind("s102.iws", &c.S102.IWS, uf.Optional(uf.Peer(s102.Port))),
		uf.Bind("s102.builtin", &c.S102.BuiltIn, uf.Bool),
		uf.Bind("s102.listen", &c.S102.Listen, uf.Optional(uf.Listener(s102.Port))),
		uf.Bind("s102.timeout", &c.S102.Timeout, wait),
		uf.Bind("s102.retries", &c.S102.Retries, uf.Number(0, 10)),

		uf.Bind("congestion.rate", &c.Congestion.Rate, uf.Number(0, 10_000_000)),
		uf.Bind("congestion.burst", &c.Congestion.Burst, uf.Number(0, 10_000_000)),
		uf.Bind("congestion.by_load", &c.Congestion.ByLoad, uf.Bool),
		uf.Bind("congestion.t3346_min", &c.Congestion.MinBackOff, gprsTimer(shortestTimer)),
		uf.Bind("congestion.t3346_max", &c.Congestion.MaxBackOff, gprsTimer(shortestTimer)),
		uf.Bind("congestion.overload", &c.Congestion.Overload, uf.Bool),
		uf.Bind("congestion.throttle", &c.Congestion.Throttle, uf.Bool),

		uf.Bind("events.webhook", &c.Events.Webhook, uf.Optional(webhook)),
		uf.Bind("events.queue", &c.Events.Queue, uf.Number(1, 1_000_000)),
		uf.Bind("events.retries", &c.Events.Retries, uf.Number(0, 20)),
		uf.Bind("events.timeout", &c.Events.Timeout, wait),

		uf.Bind("subscribers.file", &c.Subscribers.File, pathName),

		uf.Bind("policy.reauthenticate.every", &c.Policy.Reauthenticate.Every, uf.Number(0, 1_000_000)),
		uf.Bind("policy.reauthenticate.age", &c.Policy.Reauthenticate.Age, uf.Duration(0, 365*uf.Day)),
		uf.Bind("policy.groups", &c.Policy.Groups, groups),
		uf.Bind("policy.rules", &c.Policy.List, rules),

		uf.Bind("security.integrity", &c.Security.Integrity, integrity),
		uf.Bind("security.ciphering", &c.Security.Ciphering, ciphering),

		uf.Bind("timers.t3412", &c.Timers.T3412, gprsTimer(shortestTimer)),
		uf.Bind("timers.t3413", &c.Timers.T3413, wait),
		uf.Bind("timers.t3422", &c.Timers.T3422, wait),
		uf.Bind("timers.t3450", &c.Timers.T3450, wait),
		uf.Bind("timers.t3460", &c.Timers.T3460, wait),
		uf.Bind("timers.t3470", &c.Timers.T3470, wait),
		uf.Bind("timers.t3485", &c.Timers.T3485, wait),
		uf.Bind("timers.t3486", &c.Timers.T3486, wait),
		uf.Bind("timers.t3489", &c.Timers.T3489, wait),
		uf.Bind("timers.t3495", &c.Timers.T3495, wait),
		uf.Bind("timers.t3396", &c.Timers.T3396, uf.Duration(0, 310*time.Hour)),
		uf.Bind("timers.mobile_reachable_margin", &c.Timers.MobileReachableMargin, uf.Duration(time.Second, uf.Day)),
		uf.Bind("timers.implicit_detach", &c.Timers.ImplicitDetach, uf.Duration(time.Second, 365*uf.Day)),
		uf.Bind("timers.handover", &c.Timers.Handover, wait),
		uf.Bind("timers.guti_lifetime", &c.Timers.GUTILifetime, uf.Duration(0, 365*uf.Day)),

		uf.Bind("paging.retries", &c.Paging.Retries, uf.Number(0, 10)),
		uf.Bind("paging.last_enb_first", &c.Paging.LastENBFirst, uf.Bool),
		uf.Bind("paging.priority_arp", &c.Paging.PriorityARP, uf.Number[lte.Priority](0, 8)),

		uf.Bind("limits.enbs", &c.Limits.ENBs, uf.Number(1, 1_000_000)),
		uf.Bind("limits.half_open", &c.Limits.HalfOpen, uf.Number(1, 1_000_000)),
		uf.Bind("limits.ues", &c.Limits.UEs, uf.Number(1, 100_000_000)),
		uf.Bind("limits.unauthenticated", &c.Limits.Unauthenticated, uf.Number(1, 1<<24)),
		uf.Bind("limits.message_size", &c.Limits.MessageSize, uf.Size(4*uf.KiB, uf.MiB)),
		uf.Bind("limits.nesting", &c.Limits.Nesting, uf.Number(8, 64)),
		uf.Bind("limits.send_queue", &c.Limits.SendQueue, uf.Size(64*uf.KiB, uf.GiB)),
		uf.Bind("limits.s11_pending", &c.Limits.S11Pending, uf.Number(1, 1<<22)),
		uf.Bind("limits.s6a_pending", &c.Limits.S6aPending, uf.Number(1, 1<<22)),
		uf.Bind("limits.ue_procedures", &c.Limits.UEProcedures, uf.Number(4, 256)),
		uf.Bind("limits.ue_packets", &c.Limits.UEPackets, uf.Number(4, 4096)),
		uf.Bind("limits.config_file", &c.Limits.ConfigFile, uf.Size(uf.KiB, 64*uf.MiB)),
		uf.Bind("limits.subscriber_file", &c.Limits.SubscriberFile, uf.Size(uf.KiB, uf.GiB)),
		uf.Bind("limits.store_size", &c.Limits.StoreSize, uf.Size(uf.MiB, 1024*uf.GiB)),
		uf.Bind("limits.log_rate", &c.Limits.LogRate, uf.Number(1, 1_000_000)),

		uf.Bind("emergency.apn", &c.Emergency.APN, uf.Optional(uf.APN)),
		uf.Bind("emergency.qci", &c.Emergency.QCI, uf.DefaultQCI),
		uf.Bind("emergency.arp", &c.Emergency.ARP, uf.Priority),
		uf.Bind("emergency.ambr", &c.Emergency.AMBR, uf.Rates),
		uf.Bind("emergency.pgw", &c.Emergency.PGW, optionalAddress),
		uf.Bind("emergency.unauthenticated", &c.Emergency.Unauthenticated, uf.Bool),
		uf.Bind("emergency.numbers", &c.Emergency.Numbers, emergencyNumbers),

		uf.Bind("rlos.apn", &c.RLOS.APN, uf.Optional(uf.APN)),
		uf.Bind("rlos.qci", &c.RLOS.QCI, uf.DefaultQCI),
		uf.Bind("rlos.arp", &c.RLOS.ARP, uf.Priority),
		uf.Bind("rlos.ambr", &c.RLOS.AMBR, uf.Rates),
		uf.Bind("rlos.pgw", &c.RLOS.PGW, optionalAddress),
		uf.Bind("rlos.authenticate", &c.RLOS.Authenticate, uf.Bool),

		uf.Bind("racs.enabled", &c.RACS.Enabled, uf.Bool),
		uf.Bind("racs.max_entries", &c.RACS.MaxEntries, uf.Number(1, 1_000_000)),
		uf.Bind("racs.dictionary", &c.RACS.Dictionary, uf.List(radioCapability, 0, 4096)),

		uf.Bind("iot.psm", &c.IoT.PSM, uf.Bool),
		uf.Bind("iot.edrx", &c.IoT.EDRX, uf.Bool),
		uf.Bind("iot.control_plane", &c.IoT.ControlPlane, uf.Bool),
		uf.Bind("iot.max_active_time", &c.IoT.MaxActiveTime, uf.Duration(0, maxGPRSTimer)),
		uf.Bind("iot.max_periodic_tau", &c.IoT.MaxPeriodicTAU, uf.Duration(2*time.Second, maxGPRSTimer3)),
		uf.Bind("iot.buffered_packets", &c.IoT.BufferedPackets, uf.Number(1, 1024)),

		uf.Bind("gateway.listen", &c.Gateway.Listen, hostListener(s11.Port)),
		uf.Bind("gateway.user_plane", &c.Gateway.UserPlane, userPlane),
		uf.Bind("gateway.pool", &c.Gateway.Pool, pool(32, 8, 30, "172.16.0.0/16")),
		uf.Bind("gateway.pool6", &c.Gateway.Pool6, uf.Optional(pool(128, 32, 62, "fd00:172:16::/48"))),
		uf.Bind("gateway.dns", &c.Gateway.DNS, uf.List(uf.Address, 0, 4)),
		uf.Bind("gateway.pcscf", &c.Gateway.PCSCF, uf.List(uf.Address, 0, 4)),
		uf.Bind("gateway.mtu", &c.Gateway.MTU, uf.Number[uint16](1280, 9000)),
		uf.Bind("gateway.tun", &c.Gateway.TUN, uf.Choice(TUNAuto, TUNOn, TUNOff)),
		uf.Bind("gateway.tun_name", &c.Gateway.TUNName, interfaceName),

		uf.Bind("store.dir", &c.Store.Dir, pathName),
		uf.Bind("store.redis", &c.Store.Redis, uf.Optional(redisURL)),

		uf.Bind("pool.lease", &c.Pool.Lease, uf.Duration(time.Second, 10*time.Minute)),
		uf.Bind("pool.adoption_rate", &c.Pool.AdoptionRate, uf.Number(10, 100_000)),

		uf.Bind("http.listen", &c.HTTP.Listen, uf.Listener(httpPort)),
		uf.Bind("http.token", &c.HTTP.Token, uf.Optional(token)),
		uf.Bind("http.token_file", &c.HTTP.TokenFile, pathName),
		uf.Bind("http.tls.cert", &c.HTTP.TLS.Cert, pathName),
		uf.Bind("http.tls.key", &c.HTTP.TLS.Key, pathName),

		uf.Bind("trace.all", &c.Trace.All, uf.Bool),

		uf.Bind("log.level", &c.Log.Level, uf.Choice(zapcore.DebugLevel, zapcore.InfoLevel, zapcore.WarnLevel, zapcore.ErrorLevel)),
		uf.Bind("log.format", &c.Log.Format, uf.Choice(Console, JSON)),
	}
}
