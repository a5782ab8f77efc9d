/* Everything that the options ask for, checked: the fractures, the domain and the sizes. */
#pragma once
#include "mesher/gmsh/sizing.h"
#include "mesher/options.h"
#include "text/notices.h"

typedef struct {
  Network network;
  Box domain; /* with an outline, the box around it */
  Outline outline;
  /* Taken off the network and the domain, so that map coordinates keep their digits. */
  Point origin;
  Sizes sizes;
  double finest; /* the smallest size on any set of fractures */
  double detail; /* the element size that cleaning plans for */
  double tolerance;
  bool tolerance_given;
  double max_elements;
  char *input; /* NULL for none */
  const char *output;
  int read_count; /* the first fractures, which came from the input */
  ShaleNotices notices;
} Job;

bool JobCreate(Options *options, Job *job);
/* The area or volume of the domain. */
double JobMeasure(const Job *job);
void JobDestroy(Job *job);
