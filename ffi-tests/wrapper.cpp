// ricdft.hpp reaches every feature, from any contiguous container, and throws what C reports.
#include "ricdft.hpp"

#include <array>
#if __cplusplus >= 202002L
#include <span>
#endif

#include "check.h"

using cfloat = std::complex<float>;

template <class Call> static bool throws(ricdft_status status, const char *words, Call call) {
    try {
        call();
    } catch (const ricdft::error &error) {
        return error.status() == status && strstr(error.what(), words);
    }
    return false;
}

static const std::vector<cfloat> ramp{1, 2, 3, 4, 5, 6, 7, 8}, ramp_bins{36, {-4, 4}, -4, {-4, -4}};

static void containers() {
    const ricdft::plan<cfloat> plan(8, 4);
    std::array<cfloat, 4> array;
    cfloat plain[4];
    CHECK(plan.execute(ramp) == ramp_bins && plan.execute({ramp.data(), 8}) == ramp_bins);
    plan.execute(ramp, array);
    plan.compress(ramp, plain);
    CHECK(array[1] == ramp_bins[1] && plain[3] == 12.f && plan.bin(1) == 2 && plan.frequency(1, 80) == 20);
#if __cplusplus >= 202002L
    plan.execute(std::span(ramp), std::span(plain));
    CHECK(plain[3] == ramp_bins[3]);
#endif
}

static void sample_types() {
    CHECK(ricdft::plan<double>(4, 2).execute(std::array{1., 2., 3., 4.})[1] == -2.);
    CHECK((ricdft::plan<int16_t, double>(2, 1).execute(std::array<int16_t, 2>{30000, 30000})[0] == 60000.));
    const ricdft::iq<int8_t> iq[] = {{1, 2}, {3, -7}};
    CHECK(ricdft::plan<ricdft::iq<int8_t>>(2, 1).execute(iq)[0] == cfloat(4, -5));
    const ricdft::half halves[] = {{0x3c00}, {0x4000}};
    CHECK(ricdft::plan<ricdft::half>(2, 1).execute(halves)[0].re.bits == 0x4200);
    CHECK((ricdft::plan<ricdft::half, float>(2, 1).execute(halves)[0] == 3.f));
    float sums[2];
    ricdft::plan<float>(4, 2).compress(std::array{1.f, 2.f, 3.f, 4.f}, sums);
    CHECK(sums[0] == 4 && sums[1] == 6);
}

static void options() {
    const std::vector<double> window{2, 0, 4};
    const ricdft_backend negate{nullptr, nullptr,
                                [](void *, void *, void *in, void *out) {
                                    for (int k = 0; k < 2; k++)
                                        static_cast<cfloat *>(out)[k] = -static_cast<cfloat *>(in)[k];
                                    return 0;
                                },
                                nullptr};
    ricdft::options with;
    with.direction = ricdft::direction::inverse;
    with.norm = ricdft::norm::none;
    with.offset = 0.375;
    with.window = window;
    with.wrap = true;
    with.channels = with.threads = 2;
    with.summation = ricdft::summation::pairwise;
    with.backend = &negate;
    // Samples 0 and 2 share a column, and the offset turns sample 2 by a quarter.
    const auto output = ricdft::plan<cfloat>(3, 2, with).execute({ramp.data(), 6});
    CHECK(output == (std::vector<cfloat>{{-2, -20}, {-4, -24}, 0, 0}));
    CHECK(throws(RICDFT_ERROR_SIZE, "3 weights", [&] { ricdft::plan<cfloat>(4, 2, with); }));
}

static void streams_and_ownership() {
    ricdft::plan<cfloat> first(8, 4);
    ricdft::stream stream{ricdft::plan<cfloat>(std::move(first))};
    stream.seek(3);
    CHECK(throws(RICDFT_ERROR_POSITION, "at most 5 more", [&] { stream.push(ramp); }) &&
          stream.position() == 3);
    stream.reset();
    stream.push(ramp);
    CHECK(stream.read() == ramp_bins);
    CHECK(throws(RICDFT_ERROR_NULL, "plan", [&] { first.execute(ramp); }));
    CHECK(throws(RICDFT_ERROR_INDIVISIBLE, "50 and 100", [] { ricdft::plan<float>(1000, 64); }));
}

static void harmonics() {
    std::vector<double> signal;
    for (int n = 0; n < 4410; n++)
        signal.push_back(cos(TURN * n * 440 / 44100) + 0.1 * cos(TURN * n * 880 / 44100));
    CHECK(fabs(ricdft::harmonics<double>::refine(signal, 44100, 435, 20) - 440) < 1e-3);
    ricdft::harmonics<double> analyser(signal.size(), 44100, 440, 5);
    analyser.seek(7);
    analyser.reset();
    analyser.push(signal);
    CHECK(analyser.info().bins == 2205 && fabs(ricdft::thd(analyser.read()) - 0.1) < 1e-12);
}

int main() {
#ifdef MISUSE
    MISUSE;
#endif
    CHECK(ricdft::version() == ricdft_version());
    containers();
    sample_types();
    options();
    streams_and_ownership();
    harmonics();
}
