# `make demo` and `make test` need only R and its compilers; they install the packages they use.
# Everything but `install` and `demo` keeps its work in build/.

RUNS := 1
LIBRARY := $(CURDIR)/build/library
WITH_LIBRARY = R_LIBS="$(LIBRARY)$${R_LIBS:+:$$R_LIBS}"
INSTALL := MAKEFLAGS=-j2 R CMD INSTALL --preclean --clean

.PHONY: demo install test test-all bench accuracy docs lint fuzz clean build-library

demo: install
	mkdir -p build
	Rscript tools/setup.R demo
	Rscript inst/examples/demo.R build/demo.png

install:
	Rscript tools/setup.R library
	$(INSTALL) .

build-library:
	mkdir -p "$(LIBRARY)"
	$(INSTALL) --library="$(LIBRARY)" .

test: build-library
	Rscript tools/setup.R test
	$(WITH_LIBRARY) Rscript tools/test.R

# A package that will not install costs only its own tests.
test-all: build-library
	-Rscript tools/setup.R suggests clients
	$(WITH_LIBRARY) Rscript tools/test.R

# The peers that one R compiled would not load in another.
bench accuracy: LIBRARY = $(CURDIR)/build/bench-$(shell Rscript -e 'cat(format(getRversion()))')

bench: build-library
	$(WITH_LIBRARY) Rscript tools/setup.R bench
	$(WITH_LIBRARY) Rscript inst/bench/run.R --csv=build/speed.csv --runs=$(RUNS) $(SECTIONS)

accuracy: build-library
	$(WITH_LIBRARY) Rscript tools/setup.R accuracy
	$(WITH_LIBRARY) Rscript inst/bench/accuracy.R build/accuracy.csv

docs:
	Rscript tools/setup.R docs
	Rscript tools/document.R

lint: build-library
	Rscript tools/setup.R lint
	$(WITH_LIBRARY) bash tools/lint.sh

fuzz:
	Rscript tools/setup.R compilers
	bash tools/fuzz.sh $(SECONDS)

clean:
	rm -rf build src/*.o src/*.so src/*/*.o src/core/*/*.o
