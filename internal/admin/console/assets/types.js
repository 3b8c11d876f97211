// The members of /api/v1's answers that the console reads. openapi.yaml says what they mean.

/** @typedef {string} Instant RFC 3339 */
/** @typedef {'accepted'|'rejected'|'failed'|'discarded'} Result */
/** @typedef {'idle'|'connected'|'deregistered'|'unknown'} State */
/** @typedef {null|boolean|number|string|JSONValue[]|{[name: string]: JSONValue}} JSONValue */

/**
 * @typedef {{time: Instant, name: string, not_ready?: string, enbs: number, idle_ues: number, connected_ues: number,
 *   outcomes: Outcome[], pagings: Record<string, number>, latency: Latency}} Summary
 * @typedef {{procedure: string, result: Result, reason: string, text?: string, clause?: string, count: number}} Outcome
 * @typedef {{count: number, buckets: {seconds: number, count: number}[]}} Latency
 * @typedef {{id: string, name: string, address: string, areas: string[], connections: number}} ENB
 * @typedef {{rules: number, subscribers: number, withdrawn: number, need_restart?: string[]}} Reload
 */

/**
 * @typedef {{imsi: string, guti?: string, state: State, rat?: string, tai?: string, cell?: string, enb?: string,
 *   addresses?: string[], idle_since?: Instant}} UESummary
 * @typedef {UESummary & {imeisv?: string, msisdn?: string, procedure?: string, paging: boolean, integrity?: string,
 *   ciphering?: string, features?: string[], tai_list?: string[], sgw?: string, bearers: Bearer[], timers: Timer[]}} UE
 * @typedef {{ebi: number, default_ebi: number, apn: string, addresses?: string[], qci: number, arp: number,
 *   gbr_uplink?: number, gbr_downlink?: number, emergency?: boolean, sgw_tunnel?: string, enb_tunnel?: string}} Bearer
 * @typedef {{name: string, seconds?: number, expires?: Instant}} Timer
 * @typedef {{name: string, text: string, until?: Instant}} Restriction
 * @typedef {{time: Instant, imsi: string, procedure: string, result: Result, reason: string, explanation: string, cause?: string,
 *   back_off?: string, rule?: string, clause?: string, detail?: string, cell?: string, count: number, unproven?: boolean}} Decision
 * @typedef {{imsi: string, state: State, restrictions: Restriction[], decisions: Decision[]}} Why
 */

/**
 * @typedef {{tracing: boolean, events: TraceEvent[], next: number, lost: boolean}} Trace
 * @typedef {{time: Instant, message?: Message, decision?: Decision}} TraceEvent
 * @typedef {{interface: string, protocol: string, from: string, to: string, from_address?: string, to_address?: string,
 *   name: string, nas?: string[], data: string, decoded: JSONValue}} Message
 */

export {};
