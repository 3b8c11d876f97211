/* Preloaded into srsENB on a host without kernel SCTP. Its one SCTP socket becomes a UDP socket
 * to relay.py at $RELAY, and each message is prefixed with what sctp_recvmsg would report. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dlfcn.h>
#include <netinet/sctp.h>
#include <stdlib.h>

#define NEXT(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))

enum { RELAY_PORT = 9900 };

struct __attribute__((packed)) prefix {
	uint32_t ppid; /* as on the wire */
	uint16_t stream;
	uint8_t notification;
};

static int diverted = -1;
static struct sockaddr_in mme;

int socket(int family, int type, int protocol)
{
	if (protocol == IPPROTO_SCTP)
		return diverted = NEXT(socket)(AF_INET, SOCK_DGRAM, IPPROTO_UDP);
	return NEXT(socket)(family, type, protocol);
}

/* A loopback source could not reach the relay, so the kernel chooses. */
int bind(int fd, __CONST_SOCKADDR_ARG local, socklen_t size)
{
	if (fd == diverted)
		return 0;
	return NEXT(bind)(fd, local, size);
}

int connect(int fd, __CONST_SOCKADDR_ARG remote, socklen_t size)
{
	if (fd != diverted)
		return NEXT(connect)(fd, remote, size);
	struct sockaddr_in relay = { .sin_family = AF_INET, .sin_port = htons(RELAY_PORT) };
	inet_pton(AF_INET, getenv("RELAY"), &relay.sin_addr);
	mme = *remote.__sockaddr_in__;
	return NEXT(connect)(fd, (struct sockaddr *)&relay, sizeof relay);
}

int getsockopt(int fd, int level, int option, void *value, socklen_t *size)
{
	if (level == IPPROTO_SCTP)
		return 0;
	return NEXT(getsockopt)(fd, level, option, value, size);
}

int setsockopt(int fd, int level, int option, const void *value, socklen_t size)
{
	if (level == IPPROTO_SCTP)
		return 0;
	return NEXT(setsockopt)(fd, level, option, value, size);
}

static ssize_t transfer(int fd, int sending, struct prefix *prefix, void *message, size_t size)
{
	struct iovec parts[2] = { { prefix, sizeof *prefix }, { message, size } };
	struct msghdr datagram = { .msg_iov = parts, .msg_iovlen = 2 };
	ssize_t total = sending ? sendmsg(fd, &datagram, 0) : recvmsg(fd, &datagram, 0);
	return total < (ssize_t)sizeof *prefix ? -1 : total - (ssize_t)sizeof *prefix;
}

int sctp_sendmsg(int fd, const void *message, size_t size, struct sockaddr *to, socklen_t to_size,
	uint32_t ppid, uint32_t flags, uint16_t stream, uint32_t lifetime, uint32_t context)
{
	return transfer(fd, 1, &(struct prefix){ ppid, htons(stream) }, (void *)message, size);
}

int sctp_recvmsg(int fd, void *message, size_t size, struct sockaddr *from, socklen_t *from_size,
	struct sctp_sndrcvinfo *info, int *flags)
{
	struct prefix prefix = { 0 };
	ssize_t received = transfer(fd, 0, &prefix, message, size);
	*(struct sockaddr_in *)from = mme;
	*info = (struct sctp_sndrcvinfo){ .sinfo_ppid = prefix.ppid, .sinfo_stream = ntohs(prefix.stream) };
	*flags = MSG_EOR | (prefix.notification ? MSG_NOTIFICATION : 0);
	return received;
}
