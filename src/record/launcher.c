#include "record/launcher.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#define MARK ".slurm_task."
#define OVERRIDE "SHALEFLOW_SEPARATE_COPIES"

/* How long a task that Slurm started directly waits for others to show up in its folder. */
enum { POLLS = 40, POLL_MICROSECONDS = 50000 };

static long Number(const char *variable)
{
  const char *text = getenv(variable);

  return text ? strtol(text, NULL, 10) : 0;
}

typedef struct {
  long copies, own; /* no copies if this is a proper run */
  bool by_slurm;
} Launch;

static Launch FindLaunch(void)
{
  const long tasks = Number("SLURM_STEP_NUM_TASKS");
  Launch launch = {tasks, Number("SLURM_PROCID"), true};
  int size;

  /* An mpiexec inside a job step has the last word. srun --mpi=pmi2 sets PMI_SIZE itself. */
  if (getenv("OMPI_COMM_WORLD_SIZE"))
    launch = (Launch){Number("OMPI_COMM_WORLD_SIZE"), Number("OMPI_COMM_WORLD_RANK"), false};
  else if (getenv("PMI_SIZE") && Number("PMI_SIZE") != tasks)
    launch = (Launch){Number("PMI_SIZE"), Number("PMI_RANK"), false};
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size > 1 || launch.copies < 2 || Number(OVERRIDE) ? (Launch){0} : launch;
}

static void NameLibrary(char library[MPI_MAX_LIBRARY_VERSION_STRING])
{
  int length;

  MPI_Get_library_version(library, &length);
  library[strcspn(library, ",\n")] = '\0';
}

static const char *SrunAdvice(void)
{
  char library[MPI_MAX_LIBRARY_VERSION_STRING];

  NameLibrary(library);
  return strstr(library, "Open MPI") ? "srun --mpi=pmix" : "srun --mpi=pmi2";
}

/* Open MPI 4 takes SLURM_STEP_ID as a promise of PMI, and aborts if there is none. The variable is
   hidden while it starts, and kept here. */
static char hidden_step[32];

/* A process that no launcher started has nobody to talk to. Open MPI would still start a daemon
   and probe for networks, which takes longer than a small forecast. */
static void StartAloneQuickly(void)
{
  static const char *const signs[] = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",   "PMI_RANK",   "PMI_FD",
                                      "SLURM_STEP_ID",        "FLUX_JOB_ID", "ALPS_APP_PE"};

  for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
    if (getenv(signs[k])) return;
  (void)setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  (void)setenv("OMPI_MCA_pml", "ob1", 0);
}

void ShaleLauncherPrepare(void)
{
  StartAloneQuickly();
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
  const char *step = getenv("SLURM_STEP_ID");
  int level, index;
  bool has_pmi;

  if (!step || getenv("PMIX_RANK") || getenv("OMPI_COMM_WORLD_SIZE")) return;
  if (MPI_T_init_thread(MPI_THREAD_SINGLE, &level) != MPI_SUCCESS) return;
  /* These components use Slurm's own PMI libraries, which may work under plain srun. */
  has_pmi = MPI_T_category_get_index("opal_pmix_s1", &index) == MPI_SUCCESS ||
            MPI_T_category_get_index("opal_pmix_s2", &index) == MPI_SUCCESS ||
            MPI_T_category_get_index("opal_pmix_cray", &index) == MPI_SUCCESS;
  MPI_T_finalize();
  if (has_pmi) return;
  (void)snprintf(hidden_step, sizeof hidden_step, "%s", step);
  (void)unsetenv("SLURM_STEP_ID");
#endif
}

PetscErrorCode ShaleLauncherCheck(void)
{
  const Launch launch = FindLaunch();
  char library[MPI_MAX_LIBRARY_VERSION_STRING];

  PetscFunctionBeginUser;
  if (hidden_step[0]) (void)setenv("SLURM_STEP_ID", hidden_step, 1);
  if (!launch.copies) PetscFunctionReturn(PETSC_SUCCESS);
  NameLibrary(library);
  ShaleRequire(launch.by_slurm, PETSC_COMM_SELF,
               "started as %ld separate copies, by the launcher of another MPI; use the mpiexec of "
               "%s, or under Slurm %s. If separate runs are meant, set " OVERRIDE "=1",
               launch.copies, library, SrunAdvice());
  (void)fprintf(stderr,
                "shaleflow: note: Slurm task %ld of %ld runs on its own. For one parallel run use "
                "%s; " OVERRIDE "=1 says that separate runs are meant\n",
                launch.own, launch.copies, SrunAdvice());
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The start of the names of all marks of this job step. */
static int StepPrefix(char prefix[128])
{
  return snprintf(prefix, 128, MARK "%ld.%ld.%ld.", Number("SLURM_JOB_ID"),
                  Number("SLURM_RESTART_COUNT"), Number("SLURM_STEP_ID"));
}

static bool MarkPath(const char *folder, char path[PATH_MAX])
{
  const Launch launch = FindLaunch();
  char prefix[128];

  StepPrefix(prefix);
  return launch.by_slurm && folder[0] &&
         snprintf(path, PATH_MAX, "%s/%s%ld", folder, prefix, launch.own) < PATH_MAX;
}

/* Another task of this job step that has marked the folder, or -1. Removes earlier steps' marks. */
static long FindRival(const char *folder, const Launch *launch)
{
  DIR *listing = opendir(folder);
  char prefix[128];
  const int length = StepPrefix(prefix);
  long rival = -1;

  for (const struct dirent *entry; listing && (entry = readdir(listing));) {
    if (strncmp(entry->d_name, MARK, strlen(MARK)) != 0) continue;
    if (strncmp(entry->d_name, prefix, length) != 0)
      (void)unlinkat(dirfd(listing), entry->d_name, 0);
    else if (launch->by_slurm && strtol(entry->d_name + length, NULL, 10) != launch->own)
      rival = strtol(entry->d_name + length, NULL, 10);
  }
  if (listing) (void)closedir(listing);
  return rival;
}

PetscErrorCode ShaleLauncherConfirm(const char *folder)
{
  const Launch launch = FindLaunch();
  const long rival = FindRival(folder, &launch);

  PetscFunctionBeginUser;
  ShaleRequire(rival < 0, PETSC_COMM_SELF,
               "Slurm started %ld separate copies, and tasks %ld and %ld both write to %s; for one "
               "parallel run use %s (srun --mpi=list shows the choices), and for separate runs "
               "give each its own -output",
               launch.copies, launch.own, rival, folder, SrunAdvice());
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLauncherClaim(const char *folder)
{
  const Launch launch = FindLaunch();
  static bool waited;
  const bool waits = !waited && Number("SLURM_TASK_PID") == (long)getpid();
  char path[PATH_MAX];
  int descriptor;

  PetscFunctionBeginUser;
  if (!MarkPath(folder, path)) PetscFunctionReturn(PETSC_SUCCESS);
  descriptor = open(path, O_WRONLY | O_CREAT, 0666);
  ShaleRequire(descriptor >= 0, PETSC_COMM_SELF, "cannot write in the folder %s", folder);
  (void)close(descriptor);
  waited = true;
  for (int poll = 0; waits && poll < POLLS && FindRival(folder, &launch) < 0; poll++)
    (void)usleep(POLL_MICROSECONDS);
  PetscCall(ShaleLauncherConfirm(folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A task that was refused keeps its mark, so that the one it met stops too. */
void ShaleLauncherRelease(const char *folder)
{
  const Launch launch = FindLaunch();
  char path[PATH_MAX];

  if (MarkPath(folder, path) && FindRival(folder, &launch) < 0) (void)unlink(path);
}
