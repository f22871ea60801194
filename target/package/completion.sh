# shellcheck shell=bash
# Bash completion for spindle. Subcommands, options and operands come from the program's --help,
# and the names of drives from the running daemon.

# _spindle_values KIND: what may stand for a word of a usage line. Nothing means a file name.
_spindle_values() {
	case $1 in
	DRIVE*) "$program" status "${state[@]}" 2>/dev/null | awk 'NR > 1 { print $2 }' ;;
	MODEL) "$program" models | awk '/^[a-z]/ { print $1 }' ;;
	RULE*) "$program" explain | awk '/^  [a-z]/ { print $1 }' ;;
	STATE) "$program" wait --help | sed -n '/^STATE is/,/\.$/ { s/STATE is\| or\|[,.]/ /g; p }' ;;
	MEDIUM) echo cd-rw dvd-rw dvd-ram dvd+rw ;;
	KIND) echo primary grown latent ;;
	COMMAND) compgen -c -- "$current" | sort -u ;;
	esac
}

_spindle() {
	local program=${1/#\~\//$HOME/} current=$2 help word kind choices value_of=''
	local -a verbs=() state=() kinds
	local -i i operands=0

	help=$("$program" --help 2>/dev/null) || return
	for ((i = 1; i < COMP_CWORD; i++)); do
		word=${COMP_WORDS[i]}
		if [[ $word == [=:] ]]; then
			# Bash makes a word of each of these, and the next word goes on with the same value.
			[[ $word == = && $value_of ]] || value_of=rest
		elif [[ $value_of ]]; then
			[[ $value_of != --state ]] || state=(--state "$word")
			value_of=
		elif [[ $word == -* ]]; then
			[[ $help != *$'\n  '"$word "[A-Z]* ]] || value_of=$word
		elif [[ $help == *$'\nSubcommands:\n'* ]]; then
			verbs+=("$word")
			help=$("$program" "${verbs[@]}" --help 2>/dev/null) || return
		else
			operands+=1
		fi
	done

	read -ra kinds < <(sed -E '1!d; s/\[OPTION\]//; s/^Usage:[^A-Z]*//; s/[].[]//g' <<<"$help")
	kind=${kinds[operands]:-}
	if [[ $value_of || (${kinds[0]:-} == COMMAND && $operands -gt 0) ]]; then
		choices=
	elif [[ $current == -* ]]; then
		choices=$(awk '/^Options:/ { listed = 1 } listed && /^  --/ { print $1 }' <<<"$help")
	elif [[ $kind == SUBCOMMAND ]]; then
		choices=$(awk '/^Subcommands:/ { listed = 1 } listed && /^  [a-z]/ { print $1 }' <<<"$help")
	else
		choices=$(_spindle_values "$kind")
	fi

	# Not `compgen -W`, which would expand the words.
	COMPREPLY=()
	while read -r word; do
		[[ -z $word || $word != "$current"* ]] || COMPREPLY+=("$word")
	done < <(tr ' ' '\n' <<<"$choices")
}

complete -o default -F _spindle spindle
