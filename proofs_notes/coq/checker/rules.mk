# make checker/build/judge    builds the program that check_record.py runs; it needs OCaml

checker/build/judge: checker/Extract.vo checker/driver.ml
	mkdir -p checker/build
	cp checker/extracted.mli checker/extracted.ml checker/driver.ml checker/build
	cd checker/build && ocamlfind ocamlopt -package zarith -linkpkg -w -a \
	  extracted.mli extracted.ml driver.ml -o judge

.PHONY: clean-checker
clean: clean-checker
clean-checker:
	rm -rf checker/build checker/extracted.ml checker/extracted.mli
