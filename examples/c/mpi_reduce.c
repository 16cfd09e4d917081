/* The transform is linear, so each rank pushes its own share of the signal and one reduction adds the bins.
 * mpicc mpi_reduce.c $(pkg-config --cflags --libs ricdft) -lm && mpirun -n 2 ./a.out */
#include <complex.h>
#include <math.h>
#include <mpi.h>
#include <ricdft.h>
#include <stdio.h>

enum { BINS = 64, LEN = 10001 * BINS, CHUNK = 1000 };

static void check(ricdft_status status) {
    if (status == RICDFT_OK) return;
    fprintf(stderr, "%s\n", ricdft_last_error());
    MPI_Abort(MPI_COMM_WORLD, 1);
}

/* The bins of samples `from` to `to`, with all others counted as zero. A real program would read them from a
 * file. */
static void transform(const ricdft_plan *plan, size_t from, size_t to, double complex bins[BINS]) {
    ricdft_stream *stream;
    double complex chunk[CHUNK];
    check(ricdft_stream_create(plan, &stream));
    check(ricdft_stream_seek(stream, from));
    while (from < to) {
        size_t count = 0;
        for (; count < CHUNK && from < to; from++)
            chunk[count++] = cexp(I * 1e-5 * (double)from * (double)from);
        check(ricdft_stream_push(stream, chunk, count * sizeof *chunk));
    }
    check(ricdft_stream_read(stream, bins, BINS * sizeof *bins));
    ricdft_stream_free(stream);
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    ricdft_config config = {
        .struct_size = sizeof config, .len = LEN, .bins = BINS, .input = RICDFT_F64, .offset = 0.5};
    ricdft_plan *plan;
    double complex share[BINS], total[BINS], alone[BINS];
    check(ricdft_plan_create(&config, &plan));
    transform(plan, config.len * rank / ranks, config.len * (rank + 1) / ranks, share);
    MPI_Reduce(share, total, BINS, MPI_C_DOUBLE_COMPLEX, MPI_SUM, 0, MPI_COMM_WORLD);

    double difference = 0;
    if (rank == 0) {
        transform(plan, 0, LEN, alone);
        for (int k = 0; k < BINS; k++) difference += cabs(total[k] - alone[k]);
        printf("%d ranks differ from one process by %.1e in all\n", ranks, difference);
    }
    ricdft_plan_free(plan);
    MPI_Finalize();
    return difference < 1e-9 ? 0 : 1;
}
