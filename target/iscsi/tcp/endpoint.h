/* One end of a TCP connection. */
#pragma once

#include "sense/bytes.h"
#include "target/iscsi/engine.h"

struct endpoint {
	bool is_ipv6; /* an IPv4 peer of an IPv6 listener counts as IPv4 */
	uint8_t address[16];
	uint16_t port;
};

bool endpoint_local(int socket_fd, struct endpoint *endpoint);
bool endpoint_peer(int socket_fd, struct endpoint *endpoint);

/* 4 or 16 bytes. */
struct span endpoint_address(const struct endpoint *endpoint);

bool endpoint_is_loopback(const struct endpoint *endpoint);

/* The endpoint itself, or for a wildcard the loopback address. */
struct endpoint endpoint_reachable(struct endpoint endpoint);

/* "127.0.0.1:3260" or "[::1]:3260". */
void endpoint_format(const struct endpoint *endpoint, char text[static ADDRESS_TEXT_BYTES]);
