#include "media/models/model.h"

const struct model disk_models[] = {
	{ 0 },
};
