# The differential test runs tgt, as the benchmark does.

test-wire: unpack-peers
