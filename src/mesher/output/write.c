/* Gmsh's own writer keeps 16 digits, which do not carry a double, and cannot tell of a full disk.
 */
#include "mesher/output/mesh.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TAG_MATRIX = 1, TAG_FRACTURES, TAG_FIRST_WALL, TAG_FIRST_SET = 11, TAG_FIRST_EDGE = 2001 };

typedef struct {
  FILE *file;
  const Mesh *mesh;
  const Job *job;
  Indices starts; /* of the runs of facets with the same groups; each is an entity */
} Writer;

/* Equal for facets that are in the same groups. */
static int Groups(const Facet *facet, const Network *network)
{
  const int set = facet->source < 0 ? MAX_SETS : network->fractures.items[facet->source].set;

  /* An outline has a wall for each name, and up to four that it names itself. */
  return (MAX_SETS + 8) * (set + 1) + facet->wall + 1;
}

static int CompareFacets(const void *first, const void *second, void *network)
{
  const Facet *a = first, *b = second;

  if (Groups(a, network) != Groups(b, network)) return Groups(a, network) - Groups(b, network);
  if (a->source != b->source) return COMPARE(a->source, b->source);
  for (int k = 0; k < 3; k++)
    if (a->vertices[k] != b->vertices[k]) return COMPARE(a->vertices[k], b->vertices[k]);
  return 0;
}

static const Fracture *FractureOf(const Writer *writer, int facet)
{
  const int source = writer->mesh->facets.items[facet].source;

  return source < 0 ? NULL : &writer->job->network.fractures.items[source];
}

static int WallTag(const Writer *writer, int wall)
{
  return (writer->job->outline.sides.count ? TAG_FIRST_EDGE : TAG_FIRST_WALL) + wall;
}

static void WriteNames(const Writer *writer)
{
  const Network *network = &writer->job->network;
  const int dimension = writer->mesh->dimension;
  bool used[MAX_SETS] = {0}, fractured = false;
  const Outline *outline = &writer->job->outline;
  const int walls = outline->sides.count ? outline->walls.count : 2 * dimension;
  int count = 1 + walls;

  for (int f = 0; f < writer->mesh->facets.count; f++) {
    const Fracture *fracture = FractureOf(writer, f);

    fractured = fractured || fracture;
    if (!fracture || fracture->set < 0) continue;
    count += !used[fracture->set];
    used[fracture->set] = true;
  }
  (void)fprintf(writer->file, "$PhysicalNames\n%d\n", count + fractured);
  if (fractured) (void)fprintf(writer->file, "%d %d \"fractures\"\n", dimension - 1, TAG_FRACTURES);
  for (int wall = 0; wall < walls; wall++)
    (void)fprintf(writer->file, "%d %d \"%s\"\n", dimension - 1, WallTag(writer, wall),
                  outline->sides.count ? outline->walls.items[wall].text : WallName(network, wall));
  for (int set = 0; set < network->sets.count; set++)
    if (used[set])
      (void)fprintf(writer->file, "%d %d \"%s\"\n", dimension - 1, TAG_FIRST_SET + set,
                    network->sets.items[set].name);
  (void)fprintf(writer->file, "%d %d \"matrix\"\n$EndPhysicalNames\n", dimension, TAG_MATRIX);
}

static void WritePoint(const Writer *writer, Point point, char end)
{
  point = Add(point, 1, writer->job->origin);
  (void)fprintf(writer->file, "%.17g %.17g %.17g%c", point.x[0], point.x[1], point.x[2], end);
}

static void WriteEntity(const Writer *writer, int tag, Box box, const int *groups, int count)
{
  (void)fprintf(writer->file, "%d ", tag);
  WritePoint(writer, box.low, ' ');
  WritePoint(writer, box.high, ' ');
  (void)fprintf(writer->file, "%d", count);
  for (int g = 0; g < count; g++) (void)fprintf(writer->file, " %d", groups[g]);
  (void)fputs(" 0\n", writer->file);
}

static void WriteEntities(const Writer *writer)
{
  const Mesh *mesh = writer->mesh;
  const int *starts = writer->starts.items, runs = writer->starts.count - 1;

  (void)fprintf(writer->file,
                mesh->dimension == 2 ? "$Entities\n0 %d 1 0\n" : "$Entities\n0 0 %d 1\n", runs);
  for (int run = 0; run < runs; run++) {
    const Fracture *fracture = FractureOf(writer, starts[run]);
    const int wall = mesh->facets.items[starts[run]].wall;
    int groups[3], count = 0;
    Box box = EMPTY_BOX;

    for (int f = starts[run]; f < starts[run + 1]; f++)
      for (int k = 0; k < mesh->dimension; k++)
        box =
            BoxJoin(box, BoxAround(&mesh->vertices.items[mesh->facets.items[f].vertices[k]], 1, 0));
    if (fracture) groups[count++] = TAG_FRACTURES;
    if (fracture && fracture->set >= 0) groups[count++] = TAG_FIRST_SET + fracture->set;
    if (wall >= 0) groups[count++] = WallTag(writer, wall);
    WriteEntity(writer, run + 1, box, groups, count);
  }
  WriteEntity(writer, 1, writer->job->domain, (int[]){TAG_MATRIX}, 1);
  (void)fputs("$EndEntities\n", writer->file);
}

static void WriteNodes(const Writer *writer)
{
  const int count = writer->mesh->vertices.count;

  (void)fprintf(writer->file, "$Nodes\n1 %d 1 %d\n%d 1 0 %d\n", count, count,
                writer->mesh->dimension, count);
  for (int v = 0; v < count; v++) (void)fprintf(writer->file, "%d\n", v + 1);
  for (int v = 0; v < count; v++) WritePoint(writer, writer->mesh->vertices.items[v], '\n');
  (void)fputs("$EndNodes\n", writer->file);
}

static void WriteElement(const Writer *writer, long tag, const int *vertices, int count)
{
  (void)fprintf(writer->file, "%ld", tag);
  for (int k = 0; k < count; k++) (void)fprintf(writer->file, " %d", vertices[k] + 1);
  (void)fputc('\n', writer->file);
}

static void WriteElements(const Writer *writer)
{
  static const int types[] = {15, 1, 2, 4}; /* Gmsh's numbers for simplices, by dimension */
  const Mesh *mesh = writer->mesh;
  const int *starts = writer->starts.items, dimension = mesh->dimension;
  const long count = (long)mesh->facets.count + mesh->cells.count;

  (void)fprintf(writer->file, "$Elements\n%d %ld 1 %ld\n", writer->starts.count, count, count);
  for (int run = 0; run + 1 < writer->starts.count; run++) {
    (void)fprintf(writer->file, "%d %d %d %d\n", dimension - 1, run + 1, types[dimension - 1],
                  starts[run + 1] - starts[run]);
    for (int f = starts[run]; f < starts[run + 1]; f++)
      WriteElement(writer, f + 1, mesh->facets.items[f].vertices, dimension);
  }
  (void)fprintf(writer->file, "%d 1 %d %d\n", dimension, types[dimension], mesh->cells.count);
  for (int c = 0; c < mesh->cells.count; c++)
    WriteElement(writer, 1L + mesh->facets.count + c, mesh->cells.items[c].vertices, dimension + 1);
  (void)fputs("$EndElements\n", writer->file);
}

static double ValueOf(const Writer *writer, int facet, bool permeability)
{
  const Fracture *fracture = FractureOf(writer, facet);

  if (!fracture) return 0;
  return permeability ? fracture->permeability : fracture->aperture;
}

/* The apertures or the permeabilities, for the elements that have one. */
static void WriteValues(const Writer *writer, bool permeability)
{
  int count = 0;

  for (int f = 0; f < writer->mesh->facets.count; f++)
    count += ValueOf(writer, f, permeability) > 0;
  if (!count) return;
  (void)fprintf(writer->file, "$ElementData\n1\n\"%s\"\n1\n0\n3\n0\n1\n%d\n",
                permeability ? "permeability" : "aperture", count);
  for (int f = 0; f < writer->mesh->facets.count; f++)
    if (ValueOf(writer, f, permeability) > 0)
      (void)fprintf(writer->file, "%d %.17g\n", f + 1, ValueOf(writer, f, permeability));
  (void)fputs("$EndElementData\n", writer->file);
}

/* Sections of our own, which Gmsh skips. */
static void WriteSystem(FILE *file, const Network *network)
{
  if (network->length_unit > 0)
    (void)fprintf(file, "$LengthUnit\n%.17g\n$EndLengthUnit\n", network->length_unit);
  if (network->z_is_depth && network->dimension == 3)
    (void)fputs("$ZAxis\ndepth\n$EndZAxis\n", file);
  if (!network->map.mesh) return;
  (void)fputs("$CoordinateSystem\n", file);
  /* A name in it must not end the section. */
  for (const char *c = network->map.mesh; *c; c++)
    (void)fputc((unsigned char)*c < ' ' || *c == '$' ? '_' : *c, file);
  (void)fputs("\n$EndCoordinateSystem\n", file);
}

static void WriteSections(FILE *file, Mesh *mesh, const Job *job)
{
  const Network *network = &job->network;
  Facet *facets = mesh->facets.items;
  Writer writer = {file, mesh, job, {0}};

  qsort_r(facets, mesh->facets.count, sizeof *facets, CompareFacets, (void *)network);
  for (int f = 0; f < mesh->facets.count; f++)
    if (!f || Groups(&facets[f], network) != Groups(&facets[f - 1], network))
      APPEND(writer.starts, f);
  APPEND(writer.starts, mesh->facets.count);
  (void)fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", file);
  WriteNames(&writer);
  WriteEntities(&writer);
  WriteNodes(&writer);
  WriteElements(&writer);
  WriteValues(&writer, false);
  WriteValues(&writer, true);
  WriteSystem(file, network);
  free(writer.starts.items);
}

/* Where the file is written before it gets its name. A link, a pipe or a device must not be
   replaced, so it is written directly, and the result is false. */
static bool DraftPath(const char *path, char draft[PATH_MAX])
{
  struct stat status;
  const bool direct = !lstat(path, &status) && !S_ISREG(status.st_mode);

  if (direct) (void)snprintf(draft, PATH_MAX, "%s", path);
  else (void)snprintf(draft, PATH_MAX, "%s.%ld.part", path, (long)getpid());
  return !direct;
}

static bool CannotWrite(const char *path, ShaleMessage *message)
{
  return ShaleFail(message, "-o: cannot write %s: %s", path,
                   errno == ENOENT ? "its folder does not exist" : strerror(errno));
}

bool MeshCheckWritable(const char *path, ShaleMessage *message)
{
  char draft[PATH_MAX];
  struct stat status;

  if (!stat(path, &status) && S_ISDIR(status.st_mode))
    return ShaleFail(message, "-o: %s is a folder; name a file", path);
  if (!DraftPath(path, draft)) return true;
  FILE *file = fopen(draft, "w");

  if (!file) return CannotWrite(path, message);
  (void)fclose(file);
  (void)remove(draft);
  return true;
}

bool MeshWrite(Mesh *mesh, const Job *job, ShaleMessage *message)
{
  char draft[PATH_MAX];
  const bool drafted = DraftPath(job->output, draft);
  FILE *file = fopen(draft, "w");

  if (!file) return CannotWrite(job->output, message);
  WriteSections(file, mesh, job);
  const bool written = !ferror(file);

  if (!fclose(file) && written && (!drafted || !rename(draft, job->output))) return true;
  CannotWrite(job->output, message);
  if (drafted) (void)remove(draft);
  return false;
}
