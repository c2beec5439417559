using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Md;

/// <summary>The md arrays of one machine, from mdstat, <c>mdadm --detail</c> or both.</summary>
internal static partial class MdArrays
{
    public static bool IsIn(SystemFile file) => Mdstat.IsIn(file) || MdadmDetail.IsIn(file);

    public static List<DiskArray> Read(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        var arrays = Once([.. files.Where(Mdstat.IsIn).SelectMany(file => Mdstat.Read(file, remarks))], "/proc/mdstat");
        foreach (var detail in Once([.. files.SelectMany(MdadmDetail.Read)], "its mdadm --detail"))
        {
            // mdadm may know an array by a name of its own, such as /dev/md/data.
            var index = arrays.FindIndex(array => array.Name == detail.Name);
            if (index < 0)
                index = arrays.FindIndex(array => array.Level == detail.Level && Names(array).Intersect(Names(detail)).Any());
            if (index < 0)
                arrays.Add(detail);
            else
                arrays[index] = Joined(arrays[index], detail);
        }

        return Unstacked([.. arrays.Select(array => array.ToArray(remarks)).OfType<DiskArray>()], remarks);
    }

    private static List<MdArray> Once(List<MdArray> arrays, string what)
    {
        if (arrays.Count > Limits.Pools)
            throw arrays[^1].File.Error($"There are more than the limit of {Words.Count(Limits.Pools)} arrays.");
        return arrays.GroupBy(array => array.Name).FirstOrDefault(same => same.Count() > 1)?.Last() is { } twice
            ? throw twice.File.Error($"{twice.Name} is listed twice.", $"Give one copy of {what}.", twice.Line)
            : arrays;
    }

    private static IEnumerable<string> Names(MdArray array) => array.Slots.OfType<Member>().Select(member => member.Name);

    /// <summary>Only mdadm knows each device's slot, and only mdstat how long a recovery has to go.</summary>
    private static MdArray Joined(MdArray status, MdArray detail)
    {
        var hoursLeft = status.Slots.Max(member => member?.HoursLeft);
        return detail with
        {
            Name = status.Name,
            Slots = [.. detail.Slots.Select(member => member?.Rebuilt is null
                ? member
                : member with { HoursLeft = hoursLeft })],
            SlotsPerSet = status.SlotsPerSet,
        };
    }

    /// <summary>
    /// A stripe over other arrays is lost with any of them, so they are its parts. Redundancy over arrays is left out.
    /// </summary>
    private static List<DiskArray> Unstacked(List<DiskArray> arrays, Remarks remarks)
    {
        static string? Inner(Member member) =>
            Stacked().Match(member.Name) is { Success: true } match ? match.Groups[1].Value : null;
        var kept = new List<DiskArray>();
        var dropped = new HashSet<string>();
        var stripeOf = new Dictionary<string, string>();
        foreach (var array in arrays)
        {
            var inner = array.Members.Select(Inner).OfType<string>().Distinct().ToList();
            if (inner.Count == 0)
            {
                kept.Add(array);
            }
            else if (array.Code.Parity > 0)
            {
                dropped.UnionWith(inner);
                remarks.Veto($"{array.Name} is left out, with {Words.List(inner)}: "
                    + "redundancy over other arrays cannot be imported. A two-level code may describe it.");
            }
            else
            {
                inner.ForEach(name => stripeOf[name] = array.Name);
                remarks.Read($"{array.Name} is striped over {Words.List(inner)}, and is lost whole with any of them.");
                if (inner.FindAll(name => !arrays.Exists(other => other.Name == name)) is [_, ..] unknown)
                    remarks.Veto($"{array.Name} lies on {Words.List(unknown)}, whose risk is left out. Give every array.");
                if (array.Members.Where(member => Inner(member) is null).ToList() is [_, ..] bare)
                {
                    kept.Add(new(array.Pool, array.Name, Code.Parse($"raid0:{bare.Count}"), bare)
                    {
                        MemberBytes = array.MemberBytes,
                    });
                }
            }
        }

        return [.. kept.Where(array => !dropped.Contains(array.Name))
            .Select(array => array with { Pool = stripeOf.GetValueOrDefault(array.Name, array.Pool) })];
    }

    [GeneratedRegex(@"^(md/.+|md\w*?[0-9]+|md_\w+?)(?:p[0-9]+)?$")]
    private static partial Regex Stacked();
}
