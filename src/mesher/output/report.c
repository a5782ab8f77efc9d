#include "mesher/output/report.h"

#include <stdio.h>

#define MAX_PLACES 12

static const char *Measure(const Job *job)
{
  return job->network.dimension == 2 ? "length" : "area";
}

void ReportInput(const Job *job)
{
  const Network *network = &job->network;
  const Point low = Add(job->domain.low, 1, job->origin),
              high = Add(job->domain.high, 1, job->origin);
  int generated = 0, apertures = 0, permeabilities = 0;

  for (int f = 0; f < network->fractures.count; f++) {
    generated += f >= job->read_count && NetworkIsFracture(network, f);
    apertures += network->fractures.items[f].aperture > 0 && NetworkIsFracture(network, f);
    permeabilities += network->fractures.items[f].permeability > 0;
  }
  if (job->input)
    printf("Read       %d %s from %s (%s)\n", job->read_count,
           network->dimension == 2 ? "traces" : "polygons", job->input,
           network->layout ? network->layout : "empty");
  for (size_t n = 0; n < job->notices.count; n++) {
    const ShaleNotice *notice = &job->notices.items[n];

    if (notice->warning) printf("Warning    %s [%s]\n", notice->text, notice->code);
    else printf("Note       %s\n", notice->text);
  }
  if (generated) printf("Generated  %d fractures\n", generated);
  for (int s = 0; s < network->sets.count; s++)
    printf("%s%s%s", s ? ", " : "Sets       ", network->sets.items[s].name,
           s + 1 < network->sets.count ? "" : "\n");
  if (apertures) printf("Apertures  on %d fractures\n", apertures);
  if (permeabilities) printf("Own        permeabilities on %d fractures\n", permeabilities);
  printf("Domain    ");
  for (int d = 0; d < network->dimension; d++)
    printf(" %c %.12g to %.12g,", "xyz"[d], low.x[d], high.x[d]);
  if (network->length_unit > 0) printf(" in units of %g m\n", network->length_unit);
  else puts(network->map.mesh ? " in metres" : " taken as metres");
  if (job->outline.sides.count)
    printf("Outline    %d edges, %d holes, area %.9g; walls", job->outline.sides.count,
           job->outline.ring_count - 1, job->outline.area);
  for (int w = 0; w < job->outline.walls.count; w++)
    printf(" %s%c", job->outline.walls.items[w].text,
           w + 1 < job->outline.walls.count ? ',' : '\n');
  printf("Sizes      %g in the matrix, %g on fractures; tolerance %g\n", job->sizes.matrix,
         job->sizes.fracture, job->tolerance);
  (void)fflush(stdout);
}

static void ReportFate(const Job *job, Fate fate, const char *words)
{
  const Network *network = &job->network;
  int count = 0, shown = 0, generated = 0;

  for (int f = 0; f < network->fractures.count; f++) {
    if (!NetworkIsFracture(network, f) || network->fractures.items[f].fate != fate) continue;
    count++;
    generated += f >= job->read_count;
  }
  if (!count) return;
  printf("Dropped    %d %s", count, words);
  for (int f = 0; f < job->read_count && shown < MAX_PLACES; f++) {
    if (network->fractures.items[f].fate != fate) continue;
    if (shown++) printf(", ");
    else printf(": %s%s ", network->place_name, count - generated > 1 ? "s" : "");
    printf("%ld", network->fractures.items[f].place);
  }
  if (shown && shown < count) printf(" and %d more", count - shown);
  putchar('\n');
}

static void ReportCount(int count, const char *words)
{
  if (count) printf("Cleaned    %d %s\n", count, words);
}

void ReportCleaning(const Job *job, const Changes *changes)
{
  int clipped = 0;

  for (int f = 0; f < job->network.fractures.count; f++) {
    const Fracture *fracture = &job->network.fractures.items[f];

    clipped += fracture->clipped && !fracture->auxiliary && fracture->fate != FATE_OUTSIDE;
  }
  ReportCount(clipped, "fractures cut off at the boundary");
  ReportCount(changes->thinned, "points removed where traces are finer than the mesh");
  ReportCount(changes->walled, "points moved onto the boundary");
  ReportCount(changes->merged, "points merged with a neighbour");
  ReportCount(changes->attached, "points joined to a trace or the boundary");
  ReportCount(changes->wedges, "narrow wedges closed");
  if (changes->shifted)
    printf("Cleaned    %d fractures shifted by up to %.2g, to widen near misses\n",
           changes->shifted, changes->longest_shift);
  if (changes->attempts > 1)
    printf("Meshed     at attempt %d; at first, %s\n", changes->attempts, changes->failure.text);
  ReportFate(job, FATE_EMPTY, job->network.dimension == 2 ? "without length" : "without area");
  ReportFate(job, FATE_OUTSIDE, "outside the domain");
  ReportFate(job, FATE_DUPLICATE, "that repeat or lie within others");
  ReportFate(job, FATE_SHORT, "smaller than the tolerance");
  ReportFate(job, FATE_MERGED, "merged into a neighbour within the tolerance");
  (void)fflush(stdout);
}

typedef struct {
  double measure, on_walls;
  int vertices, clusters;
} Totals;

static Totals SumFractures(const Mesh *mesh)
{
  int *parents = ClustersCreate(mesh->vertices.count);
  bool *seen = Allocate(mesh->vertices.count, sizeof *seen);
  Totals totals = {0};

  for (int f = 0; f < mesh->facets.count; f++) {
    const Facet *facet = &mesh->facets.items[f];

    if (facet->source < 0) continue;
    totals.measure += MeshFacetMeasure(mesh, facet);
    if (facet->wall >= 0) totals.on_walls += MeshFacetMeasure(mesh, facet);
    for (int k = 0; k < mesh->dimension; k++) {
      totals.vertices += !seen[facet->vertices[k]];
      seen[facet->vertices[k]] = true;
      totals.clusters -= ShaleSetsJoin(parents, facet->vertices[0], facet->vertices[k]);
    }
  }
  totals.clusters += totals.vertices;
  free(parents);
  free(seen);
  return totals;
}

/* Closing a few gaps is what cleaning is for, so in 2D only large changes are warned of. A well
   drains the cluster that it meets, so the largest one's share of the length counts too. */
static void WarnOfCleaning(const Job *job, Clusters drawn, Clusters cleaned)
{
  if (drawn.length == 0) return;
  const double change = cleaned.length / drawn.length - 1;
  const double shares[] = {drawn.longest / drawn.length,
                           cleaned.length > 0 ? cleaned.longest / cleaned.length : 0};

  if (fabs(change) > 0.02)
    printf("Warning    cleaning changed the fractures' length by %.2g %%, at a tolerance of %g; "
           "a smaller -snap keeps more of the map [fractures_shortened]\n",
           100 * change, job->tolerance);
  if (2 * cleaned.count <= drawn.count || shares[1] > shares[0] + 0.1)
    printf("Warning    cleaning turned %d clusters of fractures into %d, and the largest went from "
           "%.0f to %.0f %% of the length; if gaps below %g are real, give a smaller -snap "
           "[clusters_changed]\n",
           drawn.count, cleaned.count, 100 * shares[0], 100 * shares[1], job->tolerance);
}

static void WarnOfChanges(const Changes *changes, const Totals *totals)
{
  const double change = totals->measure - changes->area_inside;

  if (changes->area_inside > 0 && fabs(change) > 0.01 * changes->area_inside)
    printf("Warning    the fractures' area in the domain changed by %.2g %%; where fractures "
           "overlap in one plane, the mesh holds only one of them [fractures_overlap]\n",
           100 * change / changes->area_inside);
  if (changes->clusters >= 0 && changes->clusters != totals->clusters)
    printf("Warning    the fractures formed %d clusters, but form %d in the mesh; -snap sets the "
           "widest gap that is closed [clusters_changed]\n",
           changes->clusters, totals->clusters);
}

void ReportMesh(const Job *job, const Changes *changes, const Mesh *mesh)
{
  const Totals totals = SumFractures(mesh);
  const WorstCell worst = MeshWorstCell(mesh);
  const Point at = Add(worst.centre, 1, job->origin);
  double before = 0;

  for (int f = 0; f < job->network.fractures.count; f++)
    if (NetworkIsFracture(&job->network, f))
      before += NetworkMeasure(&job->network, &job->network.fractures.items[f]);
  printf("Fractures  %s %.9g before, %.9g after", Measure(job), before, totals.measure);
  if (NetworkUnit(&job->network) != 1)
    printf(" (%.6g %s)", totals.measure * pow(NetworkUnit(&job->network), mesh->dimension - 1),
           mesh->dimension == 2 ? "m" : "m2");
  if (totals.on_walls > 0) printf(", of which %.6g on the boundary", totals.on_walls);
  if (changes->area_inside > 0)
    printf("\nInside     the domain, the area was %.9g; it changed by %.2g %%",
           changes->area_inside,
           round(1e6 * (totals.measure / changes->area_inside - 1)) / 1e4 + 0.0);
  printf("\nClusters   ");
  if (changes->clusters >= 0) printf("%d before, ", changes->clusters);
  printf("%d after\n", totals.clusters);
  printf("Mesh       %d vertices (%d on fractures), %d %s\n", mesh->vertices.count, totals.vertices,
         mesh->cells.count, mesh->dimension == 2 ? "triangles" : "tetrahedra");
  printf("Worst      element has an angle of %.3g degrees, at (%.10g, %.10g", worst.angle / DEGREE,
         at.x[0], at.x[1]);
  printf(mesh->dimension == 2 ? ")\n" : ", %.10g)\n", at.x[2]);
  if (mesh->dimension == 3 && worst.slivers)
    printf("Slivers    %d tetrahedra, or %.2g %%, have an angle below %g degrees\n", worst.slivers,
           100.0 * worst.slivers / mesh->cells.count, SLIVER_ANGLE / DEGREE);
  if (mesh->dimension == 3) WarnOfChanges(changes, &totals);
  else WarnOfCleaning(job, changes->drawn, changes->cleaned);
  printf("Wrote      %s\n", job->output);
}
