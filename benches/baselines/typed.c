// What one would write in C for a formula: complex doubles, one pixel at a time, rows over all cores.
//
// Compile it with -DSTEP=... in z and c, and with -DSTART=... for z(0); the plane of z(0) has -DSTART=c.
// It writes a PPM, and to standard error the number of steps that it took.
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef STEP
#define STEP z * z + c
#endif
#ifndef START
#define START 0
#endif

static inline double complex squared(double complex value) { return value * value; }

static double size_squared(double complex value) { return creal(value) * creal(value) + cimag(value) * cimag(value); }

static int count(double complex c, int limit, double bailout, double shortest) {
    double complex z = START;
    for (int steps = 0; steps < limit; steps++) {
        if (!(size_squared(z) <= bailout * bailout)) return steps;
        double complex before = z;
        z = STEP;
        if (size_squared(z - before) < shortest * shortest) return steps + 1;
    }
    return limit;
}

int main(int argc, char **argv) {
    if (argc != 9) {
        fputs("usage: typed RE IM ZOOM WIDTH HEIGHT LIMIT BAILOUT CONVERGE\n", stderr);
        return 2;
    }
    double re = atof(argv[1]);
    double im = atof(argv[2]);
    int width = atoi(argv[4]);
    int height = atoi(argv[5]);
    int limit = atoi(argv[6]);
    double bailout = atof(argv[7]);
    double shortest = atof(argv[8]);
    double spacing = 4 / atof(argv[3]) / height;
    unsigned char (*picture)[3] = calloc((size_t)width * height, 3);
    if (!picture) return 1;
    long total = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : total)
    for (int row = 0; row < height; row++) {
        double y = im + spacing * (height / 2.0 - row - 0.5);
        for (int column = 0; column < width; column++) {
            double x = re + spacing * (column + 0.5 - width / 2.0);
            int steps = count(CMPLX(x, y), limit, bailout, shortest);
            total += steps;
            for (int colour = 0; colour < 3; colour++) picture[(size_t)row * width + column][colour] = steps << colour;
        }
    }
    printf("P6\n%d %d\n255\n", width, height);
    fwrite(picture, 3, (size_t)width * height, stdout);
    fprintf(stderr, "%ld\n", total);
    free(picture);
    return 0;
}
