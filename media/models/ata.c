#include "media/models/model.h"

const struct model ata_models[] = {
	{ 0 },
};
