# Checks the proof with Coq 8.16, and builds `checker` with OCaml and Zarith.
SOURCES := $(filter-out Extract.v build/%,$(wildcard *.v */*.v))
EXAMPLES := $(shell sed -n 's/^Example \([^ ]*\).*/, \1/p' Example*.v)
COQC := coqc -q -noglob -w -extraction

checker: build/proved.ml driver.ml build/assumptions
	cp driver.ml build/
	echo 'include Z' > build/zarith.ml
	cd build && ocamlfind ocamlopt -inline 50 -w -a -package zarith,unix -linkpkg \
	  zarith.ml proved.mli proved.ml driver.ml -o ../$@

%.vo: %.v
	$(COQC) -Q . Megcert $<

build/proved.ml: Extract.v Verify.vo
	mkdir -p build
	cd build && $(COQC) -Q .. Megcert ../Extract.v

# A compiled file whose source has moved would hide the new one.
.depend: $(SOURCES)
	rm -f $(filter-out $(addsuffix o%,$(SOURCES)),$(wildcard *.vo* */*.vo*))
	coqdep -Q . Megcert $^ > $@
-include .depend

# The theorem and the examples may assume the excluded middle, and nothing else.
build/assumptions: $(SOURCES:.v=.vo)
	mkdir -p build
	echo 'From Megcert Require Import Verify Allowed Examples ExampleAnswers.' > build/Assumptions.v
	echo 'Definition all := (verify_sound, verify_reads, allowed_exactly_if_won, some_edge_is_allowed$(EXAMPLES)).' >> build/Assumptions.v
	echo 'Print Assumptions all.' >> build/Assumptions.v
	cd build && $(COQC) -Q .. Megcert Assumptions.v > assumptions
	printf 'Axioms:\nClassical_Prop.classic : forall P : Prop, P \\/ ~ P\n' | diff - $@

clean:
	rm -rf .depend build checker
	find . -name '*.vo*' -delete -o -name '.*.aux' -delete -o -name '.*.cache' -delete

.PHONY: clean
.DELETE_ON_ERROR:
