/* Each record is a result and its checksum. */
#include "fit/journal.h"
#include "base/hash.h"

#include <fcntl.h>
#include <unistd.h>

static uint64_t Checksum(const FitJournal *journal, uint64_t inputs, size_t size,
                         const double result[])
{
  return ShaleHash(journal->key, inputs) + ShaleHashWords(result, 0, size);
}

void FitJournalClose(FitJournal *journal)
{
  if (journal->file) (void)fclose(journal->file);
  journal->file = NULL;
  journal->reading = false;
}

bool FitJournalRecall(FitJournal *journal, uint64_t inputs, size_t size, double result[])
{
  uint64_t sum;

  if (!journal->reading) return false;
  const long place = ftell(journal->file);

  journal->reading = fread(result, sizeof *result, size, journal->file) == size &&
                     fread(&sum, sizeof sum, 1, journal->file) == 1 &&
                     sum == Checksum(journal, inputs, size, result);
  if (!journal->reading &&
      (fseek(journal->file, place, SEEK_SET) || ftruncate(fileno(journal->file), place)))
    FitJournalClose(journal);
  return journal->reading;
}

void FitJournalRecord(FitJournal *journal, uint64_t inputs, size_t size, const double result[])
{
  const uint64_t sum = Checksum(journal, inputs, size, result);

  if (!journal->key) {
    const int file = open(journal->path, O_RDWR | O_CREAT, 0666);

    journal->key = sum | 1;
    journal->file = file < 0 ? NULL : fdopen(file, "r+");
    journal->reading = journal->file;
  } else if (journal->file && !journal->reading &&
             (fwrite(result, sizeof *result, size, journal->file) != size ||
              fwrite(&sum, sizeof sum, 1, journal->file) != 1 || fflush(journal->file)))
    FitJournalClose(journal);
}
