/*
 * Burners lock all their memory against buffer underruns, before they open the drive. For a user
 * who is not root that makes every later mapping past RLIMIT_MEMLOCK fail, and an emulated drive
 * has no underruns. So only what is mapped already gets locked.
 */
#include "target/bridge/hook.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

HOOK(int, mlockall, (int flags))
{
	struct rlimit limit;

	if ((flags & MCL_CURRENT) && geteuid() != 0 && getrlimit(RLIMIT_MEMLOCK, &limit) == 0 &&
	    limit.rlim_cur != RLIM_INFINITY)
		flags &= ~MCL_FUTURE;
	return NEXT(mlockall)(flags);
}
