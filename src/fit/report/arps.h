/* A forecast as segments of Arps's decline, q(t) = q_i (1 + b D t)^(-1 / b), with t from the
   segment's start and D the nominal decline there. b = 0 is exponential, and D = 0 a flat rate. */
#pragma once
#include "fit/report/economics.h"

typedef struct {
  double start, end;
  double rate, decline, b;
  double gas;
} FitArpsSegment;

typedef struct {
  int count;
  FitArpsSegment *segments;
  double error; /* the largest in the cumulative gas at a row's end, as a share of it */
} FitArps;

/* Each segment starts and ends with a row, and has exactly the gas of its rows. */
FitArps FitArpsOf(FitJob *job, FitProduction production);

/* The share of the rate that is lost in the segment's first year, if it lasts so long. */
double FitArpsSecantDecline(const FitArpsSegment *segment);
