#!/usr/bin/env python3
"""Gives divert.c's datagrams a Linux SCTP socket: relay.py OWN_ADDRESS MME_ADDRESS.

The socket is set up as srsENB sets up its own: one-to-many, with Nagle's algorithm on, and with
notice of a shutdown or an unreachable peer but not of an abort.
"""
import select
import socket
import struct
import sys

RELAY_PORT: int = 9900
S1AP_PORT: int = 36412
LONGEST: int = 1 << 16

SOL_SCTP: int = 132
SCTP_SNDRCV: int = 1
SCTP_EVENTS: int = 11
MSG_NOTIFICATION: int = 0x8000

EVENTS: bytes = bytes([1, 0, 1, 0, 0, 1])  # data, association, address, send failure, peer error, shutdown
PREFIX: struct.Struct = struct.Struct("!4sH?")  # PPID, stream, is a notification
SNDRCVINFO: struct.Struct = struct.Struct("=H6x4s20x")  # stream, PPID

Address = tuple[str, int]


def open_sctp() -> socket.socket:
    mme = socket.socket(type=socket.SOCK_SEQPACKET, proto=socket.IPPROTO_SCTP)
    mme.setsockopt(SOL_SCTP, SCTP_EVENTS, EVENTS)
    return mme


def uplink(datagram: bytes, mme: socket.socket, to: Address) -> None:
    ppid, stream, _ = PREFIX.unpack_from(datagram)
    try:
        mme.sendmsg([datagram[PREFIX.size :]], [(SOL_SCTP, SCTP_SNDRCV, SNDRCVINFO.pack(stream, ppid))], 0, to)
    except OSError as error:  # the association is ending, and the notification follows
        print(error, flush=True)


def downlink(mme: socket.socket) -> bytes:
    message, ancillary, flags, _ = mme.recvmsg(LONGEST, socket.CMSG_SPACE(SNDRCVINFO.size))
    if flags & MSG_NOTIFICATION:
        return PREFIX.pack(b"", 0, True) + message
    stream, ppid = SNDRCVINFO.unpack(ancillary[0][2])
    return PREFIX.pack(ppid, stream, False) + message


def main(own_address: str, mme_address: str) -> None:
    enb = socket.socket(type=socket.SOCK_DGRAM)
    enb.bind((own_address, RELAY_PORT))
    print("listening", flush=True)
    mme = open_sctp()
    source: Address = enb.recvfrom(1, socket.MSG_PEEK)[1]
    while True:
        if mme in select.select([enb, mme], [], [])[0]:
            enb.sendto(downlink(mme), source)
            continue
        datagram, sender = enb.recvfrom(LONGEST)
        if sender != source:  # srsENB has closed its socket and opened another
            mme.close()
            mme, source = open_sctp(), sender
        uplink(datagram, mme, (mme_address, S1AP_PORT))


if __name__ == "__main__":
    main(*sys.argv[1:])
