openapi: 3.0.3
info:
  title: Reveille
  version: "1"
  description: >-
    The eNodeBs and UEs of a running MME, and the reason for what happened to them. Names and APNs are
    chosen by peers: treat every string as text. Later releases may add members to any object.
  license: {name: Apache-2.0}
security: [{}, {bearer: []}, {basic: []}]
paths:
  /api/v1/openapi.yaml:
    get:
      summary: This file
      responses:
        "200": {description: The file, content: {application/yaml: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/summary:
    get:
      summary: Counters since the daemon started; two readings give rates
      responses:
        "200": {description: The counters, content: {application/json: {schema: {$ref: "#/components/schemas/Summary"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/enbs:
    get:
      summary: The eNodeBs that are set up
      responses:
        "200": {description: All of them, content: {application/json: {schema: {$ref: "#/components/schemas/ENBs"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues:
    get:
      summary: UEs in the order of their IMSIs
      parameters:
        - {name: search, in: query, description: "An IMSI or its first digits, a GUTI, an S-TMSI or an M-TMSI", schema: {type: string}}
        - {name: state, in: query, schema: {type: string, enum: [idle, connected, deregistered]}}
        - {name: after, in: query, description: The previous page's next, schema: {type: string}}
        - {$ref: "#/components/parameters/limit"}
      responses:
        "200": {description: One page, content: {application/json: {schema: {$ref: "#/components/schemas/UEPage"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues/{ue}:
    parameters: [{$ref: "#/components/parameters/ue"}]
    get:
      summary: One UE's bearers, timers, restrictions and recent decisions
      responses:
        "200": {description: The UE, content: {application/json: {schema: {$ref: "#/components/schemas/UE"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues/{ue}/why:
    parameters: [{$ref: "#/components/parameters/ue"}]
    get:
      summary: Recent decisions about an IMSI, even one that has no context
      responses:
        "200": {description: The decisions, content: {application/json: {schema: {$ref: "#/components/schemas/Why"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues/{ue}/page:
    parameters: [{$ref: "#/components/parameters/ue"}]
    post:
      summary: Wake an idle UE. The outcome becomes a decision, operator_page
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues/{ue}/release:
    parameters: [{$ref: "#/components/parameters/ue"}]
    post:
      summary: Send a connected UE idle
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues/{ue}/detach:
    parameters: [{$ref: "#/components/parameters/ue"}]
    post:
      summary: End a UE's registration
      parameters:
        - {name: reattach, in: query, description: Tell it to attach again, schema: {type: boolean, default: false}}
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues/{ue}/trace:
    parameters: [{$ref: "#/components/parameters/ue"}]
    post:
      summary: Start or prolong the recording of an IMSI's messages. It need not have attached
      parameters:
        - {name: seconds, in: query, schema: {type: integer, minimum: 1, maximum: 86400, default: 600}}
        - {$ref: "#/components/parameters/keys"}
      responses:
        "200": {description: The lease, content: {application/json: {schema: {$ref: "#/components/schemas/Lease"}}}}
        default: {$ref: "#/components/responses/Refusal"}
    get:
      summary: Up to 1,000 recorded events
      parameters:
        - {name: after, in: query, description: The previous answer's next, schema: {type: integer, minimum: 0, default: 0}}
        - {name: wait, in: query, description: Seconds to wait if there are none, schema: {type: integer, minimum: 0, maximum: 30, default: 0}}
        - {$ref: "#/components/parameters/keys"}
      responses:
        "200": {description: The events, content: {application/json: {schema: {$ref: "#/components/schemas/Trace"}}}}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      summary: Stop the recording, and erase it
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/ues/{ue}/trace.pcap:
    parameters: [{$ref: "#/components/parameters/ue"}]
    get:
      summary: The recorded messages, for Wireshark
      parameters: [{$ref: "#/components/parameters/keys"}]
      responses:
        "200": {description: A capture, content: {application/vnd.tcpdump.pcap: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/refusals:
    get:
      summary: The latest decisions of all UEs that did not accept
      parameters: [{$ref: "#/components/parameters/limit"}]
      responses:
        "200": {description: The decisions, content: {application/json: {schema: {$ref: "#/components/schemas/Decisions"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/reload:
    post:
      summary: Read the policy and the subscribers again. After any mistake, neither changes
      responses:
        "200": {description: What is in force, content: {application/json: {schema: {$ref: "#/components/schemas/Reload"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v1/drain:
    post:
      summary: Begin to hand every UE to the rest of the pool; ask again for the progress. Only a restart ends it
      responses:
        "200": {description: The progress, content: {application/json: {schema: {$ref: "#/components/schemas/Drain"}}}}
        default: {$ref: "#/components/responses/Refusal"}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer, description: http.token}
    basic: {type: http, scheme: basic, description: "Any user name, and http.token as the password"}
  parameters:
    ue: {name: ue, in: path, required: true, description: "An IMSI, a GUTI, an S-TMSI or an M-TMSI", schema: {type: string}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    keys: {name: keys, in: query, description: Do not blank keys. Both the lease and the reading must ask, schema: {type: boolean, default: false}}
  responses:
    Done: {description: The order is taken, content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}}
    Refusal:
      description: >-
        400 for a bad parameter, 401 for a missing or wrong token, 403 from the guard, 404 for an unknown UE or route,
        405 for another method, 409 for a state that rules the order out, 422 for a refused reload, 429 for too many traces
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string}
    UEPage:
      type: object
      required: [ues]
      properties:
        ues: {type: array, items: {$ref: "#/components/schemas/UESummary"}}
        next: {type: string, description: Absent on the last page}
    UESummary:
      type: object
      required: [imsi, state]
      properties:
        imsi: {type: string, description: Empty for an unauthenticated emergency caller}
        guti: {type: string}
        state: {type: string, enum: [idle, connected, deregistered]}
        rat: {type: string}
        tai: {type: string}
        cell: {type: string}
        enb: {type: string}
        addresses: {type: array, items: {type: string}}
        idle_since: {type: string, format: date-time}
    UE:
      type: object
      required: [imsi, state, paging, bearers, timers, restrictions, decisions]
      properties:
        imsi: {type: string, description: Empty for an unauthenticated emergency caller}
        guti: {type: string}
        state: {type: string, enum: [idle, connected, deregistered]}
        rat: {type: string}
        tai: {type: string}
        cell: {type: string}
        enb: {type: string}
        addresses: {type: array, items: {type: string}}
        idle_since: {type: string, format: date-time}
        imeisv: {type: string}
        msisdn: {type: string}
        procedure: {type: string, description: The one that is running}
        paging: {type: boolean}
        integrity: {type: string}
        ciphering: {type: string}
        features: {type: array, items: {type: string}}
        tai_list: {type: array, items: {type: string}}
        sgw: {type: string}
        bearers: {type: array, items: {$ref: "#/components/schemas/Bearer"}}
        timers: {type: array, items: {$ref: "#/components/schemas/Timer"}}
        restrictions: {type: array, items: {$ref: "#/components/schemas/Restriction"}}
        decisions: {type: array, items: {$ref: "#/components/schemas/Decision"}}
    Bearer:
      type: object
      required: [ebi, default_ebi, apn, qci, arp]
      properties:
        ebi: {type: integer}
        default_ebi: {type: integer, description: The default bearer of its PDN connection}
        apn: {type: string}
        addresses: {type: array, items: {type: string}}
        qci: {type: integer}
        arp: {type: integer}
        gbr_uplink: {type: integer, description: Bits a second}
        gbr_downlink: {type: integer, description: Bits a second}
        emergency: {type: boolean}
        sgw_tunnel: {type: string}
        enb_tunnel: {type: string}
    Timer:
      type: object
      required: [name]
      properties:
        name: {type: string}
        seconds: {type: number, description: The length of one that was granted}
        expires: {type: string, format: date-time, description: The end of one that runs}
    Restriction:
      type: object
      required: [name, text]
      properties:
        name: {type: string}
        text: {type: string}
        until: {type: string, format: date-time}
    Decision:
      type: object
      required: [time, imsi, procedure, result, reason, explanation, count]
      properties:
        time: {type: string, format: date-time}
        imsi: {type: string}
        procedure: {type: string}
        result: {type: string, enum: [accepted, rejected, failed, discarded]}
        reason: {type: string, description: As in the metrics}
        explanation: {type: string, description: In plain words}
        emm_cause: {type: integer}
        cause: {type: string, description: What the party that asked was told}
        back_off: {type: string}
        rule: {type: string, description: The name of one of policy.rules}
        clause: {type: string}
        detail: {type: string}
        cell: {type: string}
        count: {type: integer, description: How often it happened in a row}
        unproven: {type: boolean, description: Whoever asked only claimed the IMSI}
    Decisions:
      type: object
      required: [decisions]
      properties:
        decisions: {type: array, items: {$ref: "#/components/schemas/Decision"}}
    Why:
      type: object
      required: [imsi, state, restrictions, decisions]
      properties:
        imsi: {type: string}
        state: {type: string, enum: [idle, connected, deregistered, unknown]}
        restrictions: {type: array, items: {$ref: "#/components/schemas/Restriction"}}
        decisions: {type: array, items: {$ref: "#/components/schemas/Decision"}}
    Done:
      type: object
      required: [message]
      properties:
        message: {type: string}
    ENBs:
      type: object
      required: [enbs]
      properties:
        enbs: {type: array, items: {$ref: "#/components/schemas/ENB"}}
    ENB:
      type: object
      required: [id, name, address, areas, connections]
      properties:
        id: {type: string}
        name: {type: string}
        address: {type: string}
        areas: {type: array, items: {type: string}}
        connections: {type: integer, description: UE-associated S1 connections}
    Summary:
      type: object
      required: [time, name, enbs, idle_ues, connected_ues, outcomes, pagings, latency]
      properties:
        time: {type: string, format: date-time}
        name: {type: string}
        not_ready: {type: string, description: Why /readyz fails}
        enbs: {type: integer}
        idle_ues: {type: integer}
        connected_ues: {type: integer}
        outcomes: {type: array, items: {$ref: "#/components/schemas/Outcome"}}
        pagings: {type: object, additionalProperties: {type: integer}, description: Paging runs by result}
        latency: {$ref: "#/components/schemas/Latency"}
    Outcome:
      type: object
      required: [procedure, result, reason, count]
      properties:
        procedure: {type: string}
        result: {type: string, enum: [accepted, rejected, failed, discarded]}
        reason: {type: string}
        text: {type: string}
        clause: {type: string}
        count: {type: integer}
    Latency:
      type: object
      required: [count, seconds, buckets]
      properties:
        count: {type: integer}
        seconds: {type: number, description: The sum}
        buckets: {type: array, items: {$ref: "#/components/schemas/Bucket"}}
    Bucket:
      type: object
      required: [seconds, count]
      properties:
        seconds: {type: number}
        count: {type: integer, description: The requests that took at most this long}
    Reload:
      type: object
      required: [rules, subscribers, withdrawn]
      properties:
        rules: {type: integer}
        subscribers: {type: integer}
        withdrawn: {type: integer}
        need_restart: {type: array, items: {type: string}, description: Changed keys that a reload cannot apply}
    Drain:
      type: object
      required: [ues, calls, empty]
      properties:
        ues: {type: integer, description: Registered UEs that are still here}
        calls: {type: integer, description: "Voice and emergency calls, which the drain waits for"}
        empty: {type: boolean, description: The daemon can be stopped}
    Lease:
      type: object
      required: [imsi, until, next]
      properties:
        imsi: {type: string}
        until: {type: string, format: date-time}
        next: {type: integer, description: Read after this for new events alone}
    Trace:
      type: object
      required: [tracing, events, next, lost]
      properties:
        tracing: {type: boolean, description: Whether the UE is being recorded}
        events: {type: array, items: {$ref: "#/components/schemas/Event"}}
        next: {type: integer}
        lost: {type: boolean, description: Events have made room for newer ones}
    Event:
      type: object
      required: [sequence, time]
      properties:
        sequence: {type: integer}
        time: {type: string, format: date-time}
        message: {$ref: "#/components/schemas/Message"}
        decision: {$ref: "#/components/schemas/Decision"}
    Message:
      type: object
      required: [interface, protocol, from, to, name, data, decoded]
      properties:
        interface: {type: string, enum: [S1, S11, S6a, SGs]}
        protocol: {type: string, description: Wireshark's name for it}
        from: {type: string, enum: [eNodeB, MME, SGW, HSS, VLR]}
        to: {type: string, enum: [eNodeB, MME, SGW, HSS, VLR]}
        from_address: {type: string}
        to_address: {type: string}
        name: {type: string}
        nas: {type: array, items: {type: string}, description: The names of the NAS messages inside}
        data: {type: string, format: byte, description: With its NAS deciphered}
        decoded: {type: object, description: As mme decode prints it}
        keys: {type: object, additionalProperties: {type: string}, description: Hex by name}
