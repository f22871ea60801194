/*
 * usage: responder BLOCKS
 *
 * The limit that the initiator sets: a target that speaks just enough iSCSI for a benchmark and
 * stores nothing. It serves one connection after another on a free loopback port. It runs none of
 * Spindle's code, so that Spindle's costs are no part of the limit.
 */
#include "target/iscsi/pdu.h"

#include <err.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
	BLOCK_BYTES = 512,
	SEGMENT_BYTES = 256 << 10, /* libiscsi's limit, and the longest transfer served here */
	WINDOW = 256,
	BATCH_PDUS = 64,
};

enum operation {
	INQUIRY = 0x12,
	MODE_SENSE_6 = 0x1a,
	READ_10 = 0x28,
	READ_16 = 0x88,
	READ_CAPACITY_16 = 0x9e,
};

/* The zeros that follow the text pad it. */
static const char login_answer[256] = "TargetPortalGroupTag=1\0"
				      "HeaderDigest=None\0DataDigest=None\0InitialR2T=No\0"
				      "ImmediateData=Yes\0FirstBurstLength=262144\0"
				      "MaxBurstLength=262144\0MaxRecvDataSegmentLength=262144";

static uint8_t capacity[32];

/* The answers to one read from the socket, which go out in one write. */
struct batch {
	int fd;
	uint32_t stat_sn;
	uint32_t expected_sn;
	uint8_t headers[BATCH_PDUS][HEADER_BYTES];
	struct iovec parts[2 * BATCH_PDUS];
	size_t count;
	size_t data_bytes;
};

static void flush(struct batch *batch)
{
	const struct msghdr message = { .msg_iov = batch->parts, .msg_iovlen = 2 * batch->count };

	if (batch->count && sendmsg(batch->fd, &message, MSG_NOSIGNAL) < 0)
		warn("send");
	batch->count = batch->data_bytes = 0;
}

static struct span reply_to(const uint8_t *cdb)
{
	static uint8_t blocks[SEGMENT_BYTES];
	static const uint8_t inquiry[36] = { [2] = 5, [3] = 2, [4] = 31 };
	static const uint8_t no_vpd_pages[4];
	static const uint8_t no_mode_pages[4] = { 3 };

	switch (cdb[0]) {
	case READ_10:
	case READ_16:
		return (struct span){ blocks, sizeof(blocks) };
	case INQUIRY:
		return cdb[1] ? (struct span){ no_vpd_pages, sizeof(no_vpd_pages) }
			      : (struct span){ inquiry, sizeof(inquiry) };
	case MODE_SENSE_6:
		return (struct span){ no_mode_pages, sizeof(no_mode_pages) };
	case READ_CAPACITY_16:
		return (struct span){ capacity, sizeof(capacity) };
	default:
		return (struct span){ 0 };
	}
}

static void answer(struct batch *batch, const struct pdu *request)
{
	uint8_t *header = memset(batch->headers[batch->count], 0, HEADER_BYTES);
	struct span data = { 0 };

	/* Each response's opcode is that of its request plus 20h. */
	header[AT_OPCODE] = (uint8_t)(pdu_opcode(request) + PDU_NOP_IN);
	header[AT_FLAGS] = FLAG_FINAL;
	if (pdu_opcode(request) == PDU_LOGIN) {
		header[AT_FLAGS] = request->header[AT_FLAGS];
		memcpy(header + AT_ISID, request->header + AT_ISID, ISID_BYTES);
		put_be16(header + AT_TSIH, 1);
		data = (struct span){ (const uint8_t *)login_answer, sizeof(login_answer) };
	} else if (pdu_opcode(request) == PDU_NOP_OUT) {
		put_be32(header + AT_TRANSFER_TAG, TAG_NONE);
	} else if (pdu_opcode(request) == PDU_COMMAND && pdu_has_flag(request, FLAG_READ)) {
		data = span_slice(reply_to(request->header + AT_CDB), 0,
				  pdu_u32(request, AT_EXPECTED_LENGTH));
		header[AT_OPCODE] = PDU_DATA_IN;
		header[AT_FLAGS] |= FLAG_HAS_STATUS;
	}
	batch->expected_sn = pdu_u32(request, AT_CMD_SN) + !pdu_is_immediate(request);
	put_be24(header + AT_DATA_LENGTH, (uint32_t)data.len);
	put_be32(header + AT_TASK_TAG, pdu_u32(request, AT_TASK_TAG));
	put_be32(header + AT_STAT_SN, batch->stat_sn++);
	put_be32(header + AT_EXP_CMD_SN, batch->expected_sn);
	put_be32(header + AT_MAX_CMD_SN, batch->expected_sn + WINDOW - 1);

	batch->parts[2 * batch->count] = (struct iovec){ header, HEADER_BYTES };
	batch->parts[2 * batch->count + 1] = (struct iovec){ (void *)data.bytes, data.len };
	batch->data_bytes += data.len;
	if (++batch->count == BATCH_PDUS || batch->data_bytes >= SEGMENT_BYTES)
		flush(batch);
}

static void serve(int fd)
{
	static uint8_t input[4 * SEGMENT_BYTES];
	struct batch batch = { .fd = fd };
	size_t len = 0;

	for (ssize_t got; (got = read(fd, input + len, sizeof(input) - len)) > 0;) {
		size_t at = 0;

		for (len += (size_t)got; len - at >= HEADER_BYTES;) {
			size_t pdu_len =
				HEADER_BYTES + padded(get_be24(input + at + AT_DATA_LENGTH));

			if (pdu_len > len - at)
				break;
			answer(&batch, &(struct pdu){ .header = input + at });
			at += pdu_len;
		}
		flush(&batch);
		len -= at;
		memmove(input, input + at, len);
	}
}

int main(int argc, char **argv)
{
	const struct sockaddr_in address = { .sin_family = AF_INET,
					     .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	int listener = socket(AF_INET, SOCK_STREAM, 0);

	if (argc != 2)
		errx(2, "usage: responder BLOCKS");
	put_be64(capacity, strtoull(argv[1], NULL, 10) - 1);
	put_be32(capacity + 8, BLOCK_BYTES);
	if (listener < 0 ||
	    bind(listener, (const struct sockaddr *)&address, sizeof(address)) != 0 ||
	    listen(listener, 1) != 0)
		err(1, "listen");
	for (;;) {
		int fd = accept(listener, NULL, NULL);

		if (fd < 0 ||
		    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int)) != 0)
			err(1, "accept");
		setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, "reno",
			   strlen("reno")); /* as Spindle does */
		serve(fd);
		close(fd);
	}
}
