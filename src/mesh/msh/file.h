/* What the stages of the MSH reader have in common. */
#pragma once
#include "mesh/serial/entities.h"
#include "mesh/serial/groups.h"

/* An array that grows. */
typedef struct {
  void *items;
  size_t count, capacity;
} MshList;

/* Numbers the distinct pairs of integers in the order they come. */
typedef struct {
  MshList pairs; /* of int64_t[2] */
  int32_t *table;
  size_t size;
} MshIndex;

typedef struct {
  int64_t tag;
  double point[3];
} MshNode;

typedef struct {
  int64_t tag;
  int32_t set;
  int32_t nodes[4];
} MshElement;

enum { MSH_APERTURE, MSH_PERMEABILITY, MSH_PROPERTIES };

/* One property of fracture elements, from $ElementData. */
typedef struct {
  MshIndex tags;  /* of the elements that have it */
  MshList values; /* of double, one for each tag */
} MshElementData;

static inline const char *MshPropertyName(int property)
{
  return property == MSH_APERTURE ? "aperture" : "permeability";
}

/* A set of groups is a link in a chain: a smaller set and one more group. */
enum { MSH_EMPTY_SET = -1 };

typedef struct {
  const char *path, *start, *at, *end;
  char section[64];
  int version, size_bytes;
  bool binary_file, binary, swap; /* binary: the numbers being read now */
  double max_elements, length_unit;
  bool z_is_depth;
  ShaleMessage *message;

  MshList nodes;       /* of MshNode */
  MshIndex node_tags;  /* empty while the tags count up by one */
  MshList elements[4]; /* of MshElement, by dimension */
  MshIndex groups;     /* dimension and tag */
  MshIndex sets;       /* smaller set and group */
  MshIndex named, entities;
  MshList names;       /* of ShaleGroup, for each dimension and tag in named */
  MshList entity_sets; /* of int32_t, for each dimension and tag in entities */
  MshElementData data[MSH_PROPERTIES];
} MshFile;

/* After a failure the functions below do nothing and return zeros, so that a caller need only
   ask once for each record. */
static inline bool MshOk(const MshFile *file)
{
  return !file->message->text[0];
}

/* Fails with the path and the line or byte being read. */
bool MshFail(MshFile *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool MshNoMemory(MshFile *file);

void MshSkipSpace(MshFile *file);
void MshWord(MshFile *file, char *word, size_t size);
void MshQuoted(MshFile *file, char *text, size_t size);
/* Goes on to binary numbers, which start on the next line, if the file has them. */
void MshBeginData(MshFile *file);
/* In a text file, nothing more may be on this line. */
void MshEndLine(MshFile *file);
int64_t MshInteger(MshFile *file, int bytes);
int32_t MshInt(MshFile *file);
double MshReal(MshFile *file);
/* A count of things that the rest of the file has room for, within the limit. */
int64_t MshCount(MshFile *file, int bytes, const char *things);

/* The new last item, or NULL. */
void *MshAppend(MshFile *file, MshList *list, size_t size);
/* The pair's number, or -1. */
int32_t MshFind(const MshIndex *index, int64_t a, int64_t b);
int32_t MshIntern(MshFile *file, MshIndex *index, int64_t a, int64_t b);
const int64_t *MshPair(const MshIndex *index, int32_t number);
void MshIndexDestroy(MshIndex *index);
int32_t MshSetAdd(MshFile *file, int32_t set, int32_t group);
int32_t MshSetUnion(MshFile *file, int32_t set, int32_t other);

void MshReadNodes(MshFile *file);
void MshReadElements(MshFile *file);
bool MshReadSections(MshFile *file);

/* The mesh being built, and where its vertices and cells came from. */
typedef struct {
  ShaleSerialMesh *serial;
  ShaleBounds bounds;
  int32_t *vertex_of_node; /* -1 for a node of no cell */
  int32_t *element_of_cell;
  ShaleEntities facets;
  uint8_t *sides; /* [facets]: bits 0 and 1 say that a cell lies on that side */
} MshMesh;

bool MshCheckPlane(MshFile *file);
/* Also fills sides. */
bool MshCheckCells(MshFile *file, MshMesh *mesh);
bool MshCheckNodes(MshFile *file, const MshMesh *mesh);
bool MshCheckConforming(MshFile *file, const MshMesh *mesh);
void MshCentre(const MshFile *file, const MshElement *element, int corners, double centre[3]);

bool MshBuild(MshFile *file, ShaleSerialMesh *serial, ShaleMeshGroups *groups);
