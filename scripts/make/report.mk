$(OUT)/build/tests/reserves: $(patsubst %,$(OUT)/build/obj/src/fit/%.o, \
                               job report/arps report/economics report/prices)
