#include "mesher/network/stage_table.h"
#include "text/table/table.h"

enum { X0, Y0, X1, Y1, SET, COLUMNS };

static bool AddRow(Network *network, const ShaleTable *table, size_t row, const int columns[],
                   const Box *domain, ShaleMessage *message)
{
  const char *label = columns[SET] < 0 ? "" : ShaleTableText(table, row, (size_t)columns[SET]);
  Fracture fracture = {.first = network->points.count, .staged = true};
  double values[SET];

  for (int k = 0; k < SET; k++)
    if (!ShaleTableQuantity(table, row, (size_t)columns[k], SHALE_LENGTH, &values[k], message))
      return false;
  for (int k = 0; k < SET; k++)
    if (!(fabs(values[k] /= NetworkUnit(network)) < MAX_COORDINATE) ||
        (k == Y1 && values[X0] == values[X1] && values[Y0] == values[Y1]))
      return ShaleFail(message, "%s, line %ld: that is no fracture", table->path,
                       table->rows[row].line);
  for (int corner = 0; corner < 2 * network->dimension - 2; corner++) {
    const double *end = (corner + 1) / 2 % 2 ? &values[X1] : &values[X0];
    const Point point = {{end[0], end[1], (corner < 2 ? domain->low : domain->high).x[2]}};

    APPEND(network->points, point);
  }
  return NetworkSet(network, label[0] ? label : "hydraulic", &fracture.set, message) &&
         NetworkAdd(network, fracture, message);
}

bool StageTableRead(Network *network, const Options *options, const Box *domain,
                    ShaleNotices *notices)
{
  static const char *const names[COLUMNS] = {"x0", "y0", "x1", "y1", "set"};
  const ShaleTextOptions text = {.encoding = OptionText(options, "-text_encoding"),
                                 .notices = notices};
  char *path = OptionPath(options, "-stage_table");
  ShaleTable table = {0};
  int columns[COLUMNS];

  if (!path) return true;
  bool ok = ShaleTableOpen(path, &text, NULL, &table, options->message) &&
            ShaleTableCheckWidth(&table, options->message);

  if (!OptionText(options, "-domain") && !OptionText(options, "-outline") &&
      !OptionText(options, "-outline_file"))
    ok = ShaleFail(options->message, "-stage_table needs -domain or an outline");
  for (int k = 0; ok && k < COLUMNS; k++)
    if ((columns[k] = ShaleTableColumn(&table, names[k])) < 0 && k != SET)
      ok = ShaleFail(options->message, "%s needs the columns x0, y0, x1 and y1", path);
  if (ok) ShaleTableNoteIgnored(&table, COLUMNS, columns);
  for (size_t row = 0; ok && row < table.count; row++)
    ok = AddRow(network, &table, row, columns, domain, options->message);
  ShaleTableDestroy(&table);
  free(path);
  return ok;
}
