/* A tree of bounding boxes, so that no search compares all pairs. */
#pragma once
#include "mesher/geometry/geometry.h"

/* Each node is followed by its first child. */
typedef struct {
  Box box;
  int item;  /* of a leaf; otherwise -1 */
  int after; /* the first node that is not below this one */
} TreeNode;

typedef LIST(TreeNode) Tree;

/* The caller frees the tree's items. */
Tree TreeCreate(const Box *boxes, int count);
/* Replaces the hits by the items whose boxes meet the given one. */
void TreeSearch(const Tree *tree, Box box, Indices *hits);
