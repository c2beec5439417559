using Perdure.Studies;

namespace Perdure.Tests.Studies;

public class DimensionTests
{
    [Theory]
    [InlineData("code=8+2, lrc:12,2,2 ,3x,8+2", "8+2|lrc:12,2,2|3x")]
    [InlineData("drive.repair={time: 1h, distribution: exponential},none", "{time: 1h, distribution: exponential}|none")]
    [InlineData("name=\"a, b..c\",it's", "\"a, b..c\"|it's")]
    [InlineData("drive.repair.time=6h..24h:4", "6h|12h|18h|24h")]
    [InlineData("drive.repair.time=2d..12h:3:log", "48h|24h|12h")]
    [InlineData("repair.detection_delay=0..1h:3,1d", "0h|0.5h|1h|1d")]
    [InlineData("drive.failure.afr=0.5%..4%:4:log", "0.5%|1%|2%|4%")]
    [InlineData("drive.failure.afr=1.23456%..2%:2", "1.23456%|2%")]
    [InlineData("drive.capacity=500GB..2TB:4", "500GB|1000GB|1500GB|2000GB")]
    [InlineData("drive.failure.shape=1..2:4", "1|1.333|1.667|2")]
    [InlineData("drive.failure.shape=1e-16..1e-14:3:log", "1e-16|1e-15|1e-14")]
    [InlineData("topology.drives=10..100:4:log", "10|22|46|100")]
    [InlineData("pools[0].placement.spread=4..6:9", "4|5|6")]
    [InlineData("topology.drives=3..5", "3|4|5")]
    [InlineData("code=2x..4x", "2x|3x|4x")]
    public void Lists_and_ranges_give_these_values(string text, string values) => Assert.Equal(values.Split('|'), Dimension.Parse(text).Values);

    [Fact]
    public void A_fine_range_keeps_all_its_values_apart() => Assert.Equal(50_000, Dimension.Parse("drive.failure.afr=1%..1.01%:50000").Values.Count);

    [Theory]
    [InlineData("code", "key=values")]
    [InlineData("code=", "missing")]
    [InlineData("code=3x,,4x", "missing")]
    [InlineData("node={failure: 1", "brackets")]
    [InlineData("mission=1y..5y", "how many")]
    [InlineData("mission=1..5y:3", "one kind")]
    [InlineData("mission=1y..5TB:3", "one kind")]
    [InlineData("mission=0y..5y:3:log", "cannot reach 0")]
    [InlineData("mission=1y..5y:1", "from 2")]
    [InlineData("mission=1y..5y:3:cubic", "not a range")]
    [InlineData("topology.drives=1..1e12", "limit")]
    public void A_bad_list_is_refused(string text, string part) => Assert.Contains(part, Assert.Throws<ScenarioException>(() => Dimension.Parse(text)).Message);

    [Theory]
    [InlineData("k=12h,2d", "hours", 12, 48)]
    [InlineData("k=1%,50%", "fraction", 0.01, 0.5)]
    [InlineData("k=1kB,1KiB", "bytes", 1000, 1024)]
    [InlineData("k=1MB/s,1Gbit/s", "bytes_per_second", 1e6, 1.25e8)]
    [InlineData("k=2/y,1/d", "per_year", 2, 365)]
    public void Quantities_have_base_units(string text, string unit, double first, double second)
    {
        var (found, numbers) = Dimension.Parse(text).InBaseUnits()!.Value;
        Assert.Equal(unit, found);
        Assert.Equal([first, second], numbers);
    }

    [Theory]
    [InlineData("k=8+2,8+3")]
    [InlineData("k=2x,3x")]
    [InlineData("k=1h,100MB/s")]
    public void Other_values_have_none(string text) => Assert.Null(Dimension.Parse(text).InBaseUnits());
}
