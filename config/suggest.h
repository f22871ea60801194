/* What to say about a word that is not one of those allowed. */
#pragma once

#include "media/base/error.h"

#include <stddef.h>

/* Start with `{ .typed = word }`, offer each allowed word, then refuse or read `closest`. */
struct suggestion {
	const char *typed;
	const char *closest; /* NULL while no word is close */
	size_t distance;
	size_t offered;
	bool too_many; /* to list them in one line */
	char choices[320];
};

/* `word` must outlive the suggestion. */
void suggestion_offer(struct suggestion *suggestion, const char *word);

/*
 * "unknown WHAT 'modle'; did you mean 'model'?", or with no close word "unknown WHAT 'x'; use one
 * of: a, b, c". Returns false.
 */
bool suggestion_refuse(const struct suggestion *suggestion, const char *what, struct error *error);

/* Finds a word in a list that ends with NULL, by name_matches(), or refuses it as above. */
bool word_choose(const char *typed, const char *const words[], const char *what, size_t *index,
		 struct error *error);
