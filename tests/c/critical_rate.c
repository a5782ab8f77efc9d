/* For a gas gravity, temperature, pressure and inner diameter in SI, prints Z and the critical
   rates of Turner and of Coleman. */
#include "physics/wellbore.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
  double given[4];
  ShaleNaturalGas gas;

  if (argc != 5) return 1;
  for (int k = 0; k < 4; k++) given[k] = strtod(argv[k + 1], NULL);
  gas = ShaleNaturalGasOf((ShaleGasAnalysis){.gravity = given[0]});
  printf("%.12e %.12e %.12e\n", ShaleNaturalGasZ(&gas, given[1], given[2]),
         ShaleCriticalRate(SHALE_LOADING_TURNER, &gas, given[2], given[1], given[3]),
         ShaleCriticalRate(SHALE_LOADING_COLEMAN, &gas, given[2], given[1], given[3]));
  return 0;
}
