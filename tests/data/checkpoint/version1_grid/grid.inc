-- Two layers
DIMENS
 3 1 2 /
PORO
 3*0.07 3*0.1 / the upper layer first
PERMX
 2*1.5 2.0D0
 3*4/
COPY
 'PERMX' 'PERMZ' /
/
MULTIPLY
 PERMZ 0.1 /
/
