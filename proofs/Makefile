# Builds the proof with Coq 8.16.
SOURCES := $(wildcard *.v)
COQ := -Q . Megcert

all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc -q -noglob $(COQ) $<

.depend: $(SOURCES)
	coqdep $(COQ) $^ > $@
-include .depend

clean:
	rm -rf *.vo *.vok *.vos .*.aux .*.cache .depend build checker

.PHONY: all clean
.DELETE_ON_ERROR:
