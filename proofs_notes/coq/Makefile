# make                    compiles every .v file below this folder
# make library/Sums.vo    compiles one file, and what it needs
# make check              compiles, lists the axioms of Main.v's theorems, and runs coqchk
# make clean              removes what was compiled

FLAGS := $(shell cat _CoqProject)
SOURCES := $(sort $(patsubst ./%,%,$(shell find . -name '*.v')))
OBJECTS := $(SOURCES:.v=.vo)

.PHONY: all check clean
.DELETE_ON_ERROR:

all: $(OBJECTS)

%.vo: %.v
	coqc -q -noglob $(FLAGS) $<

check: all
	sh check.sh

clean:
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '*.glob' -o -name '.*.aux' \
	  -o -name '.*.cache' -o -name .dependencies \) -delete

# The dependencies are found anew each time, so files may come and go.
$(shell coqdep $(FLAGS) $(SOURCES) > .dependencies)
include .dependencies

# A folder may add rules of its own.
include $(wildcard */rules.mk)
