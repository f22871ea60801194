spindle(1)

# NAME

spindle - emulate rewritable optical drives and hard disks over iSCSI

# SYNOPSIS

*spindle serve* [_OPTION_]...++
*spindle run* [_OPTION_]... \-- _COMMAND_...++
*spindle* _SUBCOMMAND_ [_OPTION_]... [_ARGUMENT_]...

# DESCRIPTION

Spindle serves drives that do not exist: CD-RW, DVD-RW, DVD-RAM and DVD+RW
drives, SCSI disks, and an ATA disk behind SCSI/ATA translation. They format as
their manuals say, and the tester controls time, defects, faults and power.

*serve* and *run* start a daemon. Most other subcommands talk to it through the
control socket in its state directory.

Options may stand anywhere among the arguments, as *--name* _VALUE_ or
*--name*=_VALUE_; *\--* ends them. Numbers are decimal, or hex with 0x; opcodes
and sense codes are hex. A _DURATION_ is written 500ms, 30s, 5m or 2h, and a
_SIZE_ 512, 64MiB or 147GB.

# COMMON OPTIONS

*--help*
	Describe the subcommand, or list the subcommands.

*--version*
	In place of a subcommand: print the version.

*--state* _DIR_
	The state directory, which holds the drives and the control socket. One
	daemon holds a directory at a time. See *ENVIRONMENT* for the default.

# STARTING AND STOPPING

## spindle serve

Serves drives over iSCSI. Once it accepts connections it prints _NAME MODEL URL_
for each drive, and then "ready". With no drive named it serves cdrw, dvdrw,
dvdram, dvdplusrw, disk, fujitsu, maxtor and ata. SIGINT, SIGTERM and SIGHUP end
it as *stop* does, with status 0.

If a setting is wrong, or the port or the directory is taken, it changes nothing.

*--config* _FILE_
	Read drives and options from an INI file; see *spindle.conf*(5). The other
	options override it. CHAP secrets can be given only there.

*--drive* _NAME_,_key_=_value_,...
	Add a drive, with the keys of *spindle.conf*(5). LUNs count from 0, the
	file's drives first, up to 256 drives. If the file has a drive of this
	name, these keys override its keys.

*--listen* _ADDR_:_PORT_
	The default is 127.0.0.1:3260. Port 0 takes a free one, and an IPv6
	address is written in brackets. Beyond loopback, and without CHAP, it
	prints a warning.

*--fresh*
	Discard what was saved of the drives. Without it, a saved drive whose
	model, capacity or geometry differs from its spec is an error.

*--speed* _N_
	As *spindle speed*. The default is 1.

*--trace* _FILE_
	Replace _FILE_ with a line of JSON for each command and event. With - the
	lines are words, on standard error.

*--pcap* _FILE_
	Write the iSCSI traffic for *wireshark*(1) or *tshark*(1).

*--login-timeout* _DURATION_
	Close a connection that has not logged in after so much real time. The
	default is 15s.

*--background*
	Return once the daemon is ready. Its later messages go to spindle.log in the
	state directory, unless standard error is a file or has the trace.

## spindle run \-- COMMAND...

Runs _COMMAND_ with each drive at /dev/spindle/_NAME_, without root or a kernel
module. It starts a private daemon on a free port and a throwaway state
directory, or joins the one that holds *--state*. It takes the options of
*serve*, but for *--background*. With none of them it also joins a daemon that
holds *SPINDLE_STATE*.

The exit status is the command's: 128 plus a signal that ended it, or 127 if it
was not found. A preloaded library provides the drives, so static and setuid
programs do not see them.

*--fail-on-violation*
	Exit with 3 if the command succeeded but broke a rule that the drive
	tolerates.

## spindle stop

Ends the daemon, which to the drives is a power cut. It returns once all that was
written is saved, and the port and the state directory are free.

# STATE AND TIME

## spindle status [DRIVE]

Prints a table of the drives: medium, state, the progress of a format, size, and
the tolerated rules that hosts have broken. The states are:

[[ *empty*
:< no disc
|  *blank*
:  never formatted, or blanked
|  *foreground*
:  formatting, and not ready
|  *background*
:  a DVD+RW is formatting, and can be used
|  *suspended*
:  that format is stopped, and can be restarted
|  *formatted*
:  ready for use
|  *corrupt*
:  a format failed or was interrupted (ATA: degraded)
|  *recorded*
:  a sequential disc has been written
|  *intermediate*
:  a DVD-RW is quick-formatted, with its border open
|  *blanking*
:  being blanked, and not ready

*--json*
	Print one JSON object.

*--watch*
	Go on until the daemon ends. A terminal shows the table with live progress
	bars; elsewhere each change is a line, _NAME STATE_ [_PERCENT_]. With
	*--json* each change is an object. It looks ten times a second.

## spindle wait DRIVE STATE

Returns once the drive is in the state, or has passed through it since the wait
began.

*--timeout* _DURATION_
	Fail after so much real time. Without it there is no limit.

## spindle advance DURATION

Moves the clock on, at any speed, and returns once all that falls due has
happened and is saved.

## spindle speed [N]

Runs the clock _N_ times faster than real time, up to 1000000; 0.5 halves it. At 0
only *advance* moves it. Without _N_ it prints the speed. Formats and injected
delays follow this clock; network timeouts keep real time.

# DISCS AND POWER

## spindle insert DRIVE MEDIUM

Inserts a blank cd-rw, dvd-rw, dvd-ram or dvd+rw, and ejects the disc that was
there.

*--disc* _NAME_
	The disc of this name, as it was left; the first time it is blank. A name
	is any printable text of up to 64 bytes.

## spindle eject DRIVE

Takes the disc out. A named one is kept.

## spindle reset DRIVE

Resets the drive. A foreground format is left corrupt and a background format
suspended, and hosts get a unit attention.

## spindle power-cycle DRIVE

The same as a power cut: the drive also forgets what it had not saved.

# DEFECTS

_KIND_ is one of:

*primary*
	A real flaw, in the P list.

*grown*
	An entry of the G list with no flaw under it.

*latent*
	A real flaw in no list yet. A read of its block fails with 3/11/00.

## spindle defect add DRIVE KIND [WHERE]...

Adds all of the defects, or none. _WHERE_ is an LBA, C/H/S, C/H/+BYTES from the
index, C/H/track or, on DVD-RAM, psn:SECTOR. A primary or grown defect moves its
block to a spare, with the data.

*--random* _N_
	Add _N_ defects at random places instead, up to 1000000.

*--seed* _S_
	The same seed on the same medium gives the same places. The default is 0.

## spindle defect load DRIVE KIND FILE

Adds the defects that a file lists: one _WHERE_ a line, a table with a header row,
or what *sginfo*, *camcontrol defects* or *badblocks* printed. - is standard
input. One bad line refuses the whole file.

*--unit* _SIZE_
	How many bytes a block number in the file counts.

*--position* sector|bytes
	What the number after the cylinder and head counts.

## spindle defect list DRIVE [KIND]

Prints the defects in a form that *load* reads.

*--json*
	Print one JSON object.

## spindle defect clear DRIVE KIND

Removes all defects of the kind.

## spindle defect lose DRIVE KIND

Makes the drive unable to read its primary or grown list.

## spindle defect restore DRIVE KIND

Lets it read the list again.

# FAULTS

## spindle fault add DRIVE

Adds a fault, which lasts until it is cleared or the daemon ends. These options
choose the commands; with none of them it strikes all.

*--op* _NAME_|_HEX_
	A command's name or opcode: format-unit, READ(10), 2a. A name without a
	length matches every length.

*--lba* _N_[-_M_]
	Commands that touch these blocks.

*--skip* _N_
	Let the first _N_ pass.

*--count* _N_
	Strike _N_ times. The default is always, and with *--at* once.

*--at* _PERCENT_
	Strike a format or blank, instead of a command, the next time that one
	reaches this point. On DVD+RW that is a point of the background part.
	*--sense* fails the format and *--delay* stalls it. *--status* and *--drop*
	strike the command that waits for it, or else the next.

Exactly one of these says what it does:

*--sense* _K_/_AA_/_QQ_
	Fail with CHECK CONDITION and this sense code.

*--status* _NAME_
	End with this status, such as busy or task-set-full.

*--delay* _DURATION_
	Hold the command for so much virtual time.

*--drop*
	Close the connection without a reply.

*--power-cut*
	Cut the drive's power.

## spindle fault list DRIVE

Prints the faults, with how often each has struck and how many commands it has
matched.

*--json*
	Print one JSON object.

## spindle fault clear DRIVE

Removes the drive's faults.

# FIXTURES

A snapshot holds a drive's whole state, the middle of a format included, and
outlasts the daemon. Faults are no part of it. Its _NAME_ is any printable text
of up to 64 bytes; without one it is "default". A drive keeps up to 1000.

## spindle snapshot save DRIVE [NAME]

Takes a snapshot, in place of one of that name.

## spindle snapshot restore DRIVE [NAME]

Goes back to it, as often as you like. Hosts see a power cycle. In place of a
named disc the drive gets an unnamed copy, and the disc stays as it was left.

## spindle snapshot list DRIVE [NAME]

Prints the names. With _NAME_ it prints only that one, and fails if there is none.

*--json*
	Print one JSON object.

## spindle snapshot delete DRIVE [NAME]

Deletes it.

## spindle export DRIVE FILE

Writes the blocks, as a host reads them, to a sparse raw image. _FILE_ is
replaced only once the image is complete. Unreadable blocks are named on standard
error and left as zeros. On a disk or a DVD-RAM they are lost data, so the exit
status is then 1; on other discs they are the gaps between tracks.

Hosts go on meanwhile, and what they write may or may not be in the image. A
format, a change of disc or another subcommand that changes the drive makes the
export fail. The file system must allow a file of the medium's size; ext4 stops
at 16 TiB.

*--json*
	Print the size and the unreadable blocks as one JSON object.

# FORMATTING

## spindle format DRIVE|URL

Acts as a host: sends FORMAT UNIT over iSCSI, polls, and draws a progress bar
from the sense data. Without options it sends FmtData, FOV, Immed and the size
that the drive offers, which breaks no rule. An ATA disk gets F3h and F7h. The
options set any field, right or wrong.

*--yes*
	Confirm that the drive at a URL, which may be a real one, may be erased.

*--dry-run*
	Print the commands that would change the drive, and do not send them.

*--no-wait*
	Return as soon as the drive has begun.

*--timeout* _DURATION_
	Give up after so much real time.

For discs and SCSI disks:

*--cmplst*, *--dpry*, *--dcrt*, *--stpf*, *--ip*, *--vs*
	Set the bit of that name.

*--no-fmtdata*, *--no-fov*, *--no-immed*
	Clear the bit of that name. Without FmtData no parameter list is sent.

*--interleave* _N_
	The Interleave field.

*--list-length* _N_
	The length in the list's header, true or not.

*--blocks* _N_
	The size. The default is what the drive offers, or all of a disk.

For discs:

*--type* _HEX_, *--sub-type* _N_, *--parameter* _N_
	Format Type (by default 26 or 00), the two bits below it, and the Type
	Dependent Parameter.

*--restart*
	Go on with a suspended DVD+RW format.

*--try-out*
	Set Try-out.

*--code* 001b|111b
	The Format Code.

*--sess*, *--grow*, *--short-list*
	With code 111b: set Sess, set Grow, or send 12 bytes instead of 16.

*--blank* full|minimal
	Send BLANK instead.

For SCSI disks:

*--block-size* _SIZE_
	Change the block size by MODE SELECT first. It sets CmpLst, unless
	*--no-cmplst* is given.

*--defect* _WHERE_, *--defects* _FILE_
	Entries of the D list. *--unit* and *--position* are those of *defect load*.

*--list-format* block|long-block|bytes|sector
	The form of the D list.

*--pattern* _HEX_
	Fill each block with these bytes.

*--pattern-type* _N_, *--pattern-modifier* _N_, *--security-init*
	The other fields of the pattern. Modifier 1 stamps its LBA on each block.

*--long-list*, *--dsp*
	Set LONGLIST or DSP.

*--fmtpinfo* _N_, *--protection-usage* _N_, *--ffmt* _N_, *--vendor-byte* _N_
	The fields of those names, and byte 2 of the CDB.

For ATA disks:

*--feature* _HEX_
	The Feature register. The default is 11.

*--no-prepare*
	Send F7h without F3h.

# LOOKING THINGS UP

## spindle map DRIVE

Draws the disc or the platters as SVG on standard output: formatted, written and
spare regions, and the defects by kind.

## spindle models [MODEL]

Lists the drive models, or prints one's geometry and quirks.

## spindle explain [RULE|K/AA/QQ]

Gives a rule's meaning, its manual and how to satisfy it, or a sense code's name
and the rules that raise it. Without an argument it lists the rules.

# EXIT STATUS

[[ 0
:[ done
|  1
:  failed
|  2
:  wrong usage or configuration

An error is one line on standard error. *run* has further statuses.

# ENVIRONMENT

*SPINDLE_STATE*
	The state directory, if *--state* is not given. Otherwise it is spindle
	under *XDG_STATE_HOME*, or under ~/.local/state.

*SPINDLE_URL_NAME*
	Set by *run*, with *SPINDLE_STATE*: the URL of each drive, by its name in
	capitals.

*TMPDIR*
	Where *run* makes its throwaway state directory.

*LIBISCSI_CHAP_USERNAME*, *LIBISCSI_CHAP_PASSWORD*
	The CHAP credentials that *format* uses for a URL.

# LIMITS

A drive whose files are slow to sync holds up no other, until six syncs are
stalled at once; further ones then wait their turn. *advance*, *stop* and a
*status* of all drives wait for every drive that is saving its state.

Every drive pauses while defects are added or listed, for a time in proportion
to their number.

# EXAMPLES

Format a DVD+RW with an unmodified host tool:

```
spindle run --speed 20 --drive dvd,medium=dvd+rw -- \\
    dvd+rw-format /dev/spindle/dvd
```

Make a disk's format fail at 40%, on a frozen clock:

```
spindle serve --background --speed 0 --drive hd,capacity=147GB
spindle fault add hd --at 40 --sense 3/31/01
spindle format hd --no-wait
spindle advance 8s
spindle status hd
spindle stop
```

# SEE ALSO

*spindle.conf*(5)

Spindle's docs folder has the guides, the rules, the trace's fields (trace.md) and
the control socket's protocol (control.md).
