#include "media/models/model.h"

const struct model optical_models[] = {
	{ 0 },
};
