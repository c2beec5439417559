namespace Perdure.Tests.Scenarios;

public class UnitsTests
{
    [Theory]
    [InlineData("156h", 156)]
    [InlineData("6.5 Days", 156)]
    [InlineData("6,5 d", 156)]
    [InlineData("90min", 1.5)]
    [InlineData("2w", 336)]
    [InlineData("6mo", 4380)]
    [InlineData("1.2E6 hours", 1.2e6)]
    [InlineData("1,200,000h", 1.2e6)]
    [InlineData("1.200.000,5 h", 1_200_000.5)]
    [InlineData("1\u202F200\u202F000 h", 1.2e6)]
    [InlineData("0,125y", 1095)]
    public void Times_are_read_in_hours(string text, double hours) => Relative.Equal(hours, Units.Time(text).Hours, 1e-15);

    [Theory]
    [InlineData("12TB", 12e12)]
    [InlineData("12 tb", 12e12)]
    [InlineData("2TiB", 2_199_023_255_552)]
    [InlineData("512 bytes", 512)]
    public void Sizes_are_read_in_bytes(string text, double bytes) => Assert.Equal(bytes, Units.Size(text).Bytes);

    [Theory]
    [InlineData("100MB/s", 1e8)]
    [InlineData("1 MiB / s", 1_048_576)]
    [InlineData("10Gbit/s", 1.25e9)]
    [InlineData("10Gb/s", 1.25e9)]
    [InlineData("8 Mbps", 1e6)]
    [InlineData("8.64TB/d", 1e8)]
    public void Bandwidths_are_read_in_bytes_a_second(string text, double rate) => Relative.Equal(rate, Units.Bandwidth(text).BytesPerSecond, 1e-15);

    [Theory]
    [InlineData("mission", "5m", "Write min for minutes or mo for months")]
    [InlineData("mission", "1,500h", "Write 1.500 or 1500")]
    [InlineData("mission", "1d 12h", "not a unit of time")]
    [InlineData("mission", "Infinity", "Expected a time")]
    [InlineData("drive.capacity", "12T", "Write 12TB or 12TiB")]
    [InlineData("drive.fill", "80", "Write 80%")]
    [InlineData("drive.repair", "100mb/s", "bits or bytes")]
    [InlineData("drive.repair", "100MB", "not a unit of bandwidth")]
    [InlineData("topology.drives", "1.000", "without a point")]
    [InlineData("topology.drives", "12.5", "whole number")]
    public void A_spelling_with_two_readings_or_none_is_refused(string key, string text, string message) =>
        Assert.Contains(message, Assert.Throws<ScenarioException>(() => Documents.Parse(Documents.Plain).With(key, text).ToScenario()).Message);
}
