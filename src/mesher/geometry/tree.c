#include "mesher/geometry/tree.h"

typedef struct {
  Point centre;
  int item;
} Entry;

/* Hoare's selection: moves the entries with the lower half of the centres to the front. */
static void SplitAtMedian(Entry *entries, int count, int axis)
{
  const int middle = count / 2;

  for (int low = 0, high = count - 1; low < high;) {
    const double pivot = entries[middle].centre.x[axis];
    int i = low, j = high;

    while (i <= j) {
      while (entries[i].centre.x[axis] < pivot) i++;
      while (entries[j].centre.x[axis] > pivot) j--;
      if (i > j) break;
      const Entry moved = entries[i];

      entries[i++] = entries[j];
      entries[j--] = moved;
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
}

static int LongestAxis(const Entry *entries, int count)
{
  Box box = EMPTY_BOX;
  int axis = 0;

  for (int i = 0; i < count; i++) box = BoxJoin(box, (Box){entries[i].centre, entries[i].centre});
  for (int d = 1; d < 3; d++)
    if (box.high.x[d] - box.low.x[d] > box.high.x[axis] - box.low.x[axis]) axis = d;
  return axis;
}

static void Build(TreeNode *nodes, int node, const Box *boxes, Entry *entries, int count)
{
  const int half = count / 2, second = node + 2 * half;

  if (count == 1) {
    nodes[node] = (TreeNode){boxes[entries->item], entries->item, node + 1};
    return;
  }
  SplitAtMedian(entries, count, LongestAxis(entries, count));
  Build(nodes, node + 1, boxes, entries, half);
  Build(nodes, second, boxes, entries + half, count - half);
  nodes[node] =
      (TreeNode){BoxJoin(nodes[node + 1].box, nodes[second].box), -1, nodes[second].after};
}

Tree TreeCreate(const Box *boxes, int count)
{
  if (count < 1) return (Tree){0};
  const Tree tree = {Allocate(2 * (size_t)count, sizeof(TreeNode)), 2 * count - 1, 2 * count};
  Entry *entries = Allocate(count, sizeof *entries);

  for (int i = 0; i < count; i++)
    entries[i] = (Entry){Between(boxes[i].low, boxes[i].high, 0.5), i};
  Build(tree.items, 0, boxes, entries, count);
  free(entries);
  return tree;
}

void TreeSearch(const Tree *tree, Box box, Indices *hits)
{
  hits->count = 0;
  for (int n = 0; n < tree->count;) {
    const TreeNode *node = &tree->items[n];
    const bool meets = BoxesMeet(&node->box, &box);

    if (meets && node->item >= 0) APPEND(*hits, node->item);
    n = meets ? n + 1 : node->after;
  }
}
