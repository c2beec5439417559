using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Importing.Drives;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Zfs;

/// <summary>Turns a ZFS pool's top-level vdevs into arrays, and works out which of their slots lack data now.</summary>
internal sealed partial class ZpoolArrays(Zpool pool, Remarks remarks)
{
    private const string PlainStatus = "Give the whole output of zpool status, without -e or -g.";

    // Early in a resilver no device has been written to, so none is marked.
    private readonly bool isTargetHidden = pool.Resilvered is not null
        && !pool.Vdevs.SelectMany(top => top.Vdev.All).Any(vdev => vdev.IsResilvering || Kind(vdev) == "replacing");

    private enum Slot
    {
        Whole,
        Rebuilding,
        Empty,
    }

    /// <summary>How many drives' worth a vdev's raw size is: it includes parity, but not copies or spare space.</summary>
    public static double DrivesOfSpace(Vdev top) => Kind(top) switch
    {
        "raidz" => Math.Max(1, top.Children.Count),
        "draid" => Math.Max(1, top.Children.Count - (Sizes.Number(Grouping().Match(top.Name).Groups["spares"]) ?? 0)),
        _ => 1,
    };

    private static string Kind(Vdev vdev) =>
        Grouping().Match(vdev.Name) is { Success: true } match ? match.Groups["kind"].Value
            : vdev.Children.Count > 0 ? vdev.Type ?? ""
            : "disk";

    public List<DiskArray> Arrays()
    {
        var tops = pool.Vdevs.Where(top => Kind(top.Vdev) is not ("indirect" or "hole")).ToList();
        if (tops.TrueForAll(top => top.Class is not null))
            throw pool.File.Error($"No data vdev of {pool.Name} is listed.", PlainStatus);
        var arrays = tops.ConvertAll(top => ToArray(top.Vdev) with
        {
            Class = top.Class,
            Fill = Fill(tops.Where(other => other.Class == top.Class).Select(other => other.Vdev)),
        });
        if (arrays.Find(array => array.HasLostData) is { } lost)
        {
            // A pool that runs cannot have such a vdev, so its healthy disks are hidden.
            if (pool.State is "ONLINE" or "DEGRADED")
            {
                throw pool.File.Error(
                    $"{lost.Name} lists too few working devices for a pool that is {pool.State}.",
                    PlainStatus);
            }

            remarks.Veto($"{pool.Name} is left out: {lost.Name} has already lost more devices than it can survive.");
            return [];
        }

        Describe(arrays, [.. tops.SelectMany(top => top.Vdev.Leaves)]);
        if (isTargetHidden
            && !pool.Others.SelectMany(other => other.All).Any(vdev => vdev.IsResilvering)
            && !arrays.SelectMany(array => array.Members).Any(member => member.Rebuilt is not null)
            && !tops.SelectMany(top => top.Vdev.All).Any(vdev => Kind(vdev) == "spare"))
        {
            GuessTarget(arrays);
        }

        return arrays;
    }

    /// <summary>
    /// Some device lacks data, and the status does not say which. It is taken to be where that is most dangerous.
    /// </summary>
    private void GuessTarget(List<DiskArray> arrays)
    {
        if (arrays.Where(array => array.Margin > 0).MinBy(array => (array.Margin, -array.Members.Count)) is not { } weakest)
            return;
        var members = weakest.Members.ToList();
        var slot = members.FindLastIndex(member => member.Fault is null);
        members[slot] = members[slot] with
        {
            Fault = "one device is resilvering",
            Rebuilt = pool.Resilvered,
            HoursLeft = pool.HoursLeft,
        };
        arrays[arrays.IndexOf(weakest)] = weakest with { Members = members };
        remarks.Warn(
            $"{pool.Name} is resilvering, but no device is marked yet. "
                + $"It is taken to be {members[slot].Name} of {weakest.Name}.",
            "degraded");
    }

    private static double? Fill(IEnumerable<Vdev> vdevs) =>
        vdevs.Select(vdev => vdev.Space).ToList() is var spaces && spaces.Contains(null)
            ? null
            : spaces.Sum(space => space!.Value.Used) / spaces.Sum(space => space!.Value.Total);

    private void Describe(List<DiskArray> arrays, List<Vdev> leaves)
    {
        var kinds = arrays.CountBy(array =>
            $"{(array.Code.Width == 1 ? "bare disk" : array.Code)}{(array.Class is null ? "" : $" ({array.Class})")}");
        remarks.Read($"{pool.Name}, {pool.State}: {Words.List(kinds.Select(kind => $"{kind.Value} x {kind.Key}"))}.");
        if (pool.Spares.Count > 0)
        {
            remarks.Read($"Spares of {pool.Name}: "
                + $"{Remarks.Some(pool.Spares.Select(spare => $"{spare.Name} ({spare.State})"), 12)}.");
        }

        if (pool.Others.Count > 0)
        {
            remarks.Read($"Log and cache devices of {pool.Name} are left out, since the pool survives their loss: "
                + $"{Remarks.Some(pool.Others.SelectMany(other => other.Leaves).Select(leaf => leaf.Name))}.");
        }

        if (pool.HasDataErrors)
            remarks.Warn($"{pool.Name} already has data errors. The figures are for further loss.");
        if (leaves.Where(leaf => leaf.IsReadable && (leaf.HasErrors || leaf.State == "DEGRADED")).ToList() is [_, ..] ailing)
        {
            remarks.Warn($"Devices of {pool.Name} have had errors. That does not raise their failure rate; "
                + $"smartctl beside the status would: {Remarks.Some(ailing.Select(leaf => leaf.Name))}.");
        }

        if (leaves.TrueForAll(leaf => leaf.HasErrors || leaf.State is not ("ONLINE" or "HEALTHY")))
        {
            remarks.Warn($"No device of {pool.Name} is healthy. "
                + "If zpool status was given -e, it hid those that are, and the figures are wrong.");
        }
    }

    private DiskArray ToArray(Vdev top)
    {
        var kind = Kind(top);
        var shape = Grouping().Match(top.Name);
        var name = $"{pool.Name}/{top.Name}";
        int? Part(string group) =>
            shape.Groups[group].Success ? int.Parse(shape.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : null;
        var slots = kind is "disk" or "spare" or "replacing" ? [top] : top.Children;
        var parity = kind == "mirror" ? slots.Count - 1 : Part("parity") ?? 1;
        var width = slots.Count;
        var code = kind switch
        {
            "disk" or "spare" or "replacing" => Code.Parse("raid0:1"),
            "mirror" when width >= 2 => Code.Parse($"mirror:{width}"),
            "raidz" when shape.Success && width > parity => Code.Parse($"raidz{parity}:{width}"),
            "draid" when Part("data") is { } data
                && Part("children") is { } children
                && width == (Part("width") ?? children)
                && width % children == 0 =>
                Code.Parse($"draid{parity}:{data}d:{children}c:{Part("spares") / (width / children)}s"),
            "draid" when Part("data") is null && shape.Success =>
                throw pool.File.Error($"{name} does not show its layout, as draid2:8d:12c:2s-0 does.", PlainStatus),
            "mirror" or "raidz" or "draid" when shape.Success => throw pool.File.Error(
                $"{name} lists {Words.Count(width, "device")}, which is not all that it has.",
                PlainStatus),
            _ when top.Name.All(char.IsAsciiDigit) =>
                throw pool.File.Error($"{name} is named by its GUID, which hides its parity.", PlainStatus),
            _ => throw pool.File.Error(
                $"{name} is a kind of vdev that cannot be modelled.",
                "Mirrors, raidz, dRAID and bare disks can."),
        };
        var unknown = slots
            .SelectMany(slot => slot.All)
            .FirstOrDefault(vdev =>
                vdev.Children.Count > 0 ? Kind(vdev) is not ("spare" or "replacing") : Kind(vdev) != "disk");
        if (unknown is { } odd)
            throw pool.File.CutShort($"{odd.Name} in {name} is neither a device nor a spare or replacement with its devices");

        var spares = pool.Spares.Where(spare => spare.State is "AVAIL" or "ONLINE").ToList();
        var array = new DiskArray(pool.Name, name, code, [.. slots.Select(slot => new Member(slot.Name))])
        {
            MemberBytes = slots
                    .SelectMany(slot => slot.Leaves)
                    .Where(leaf => !DistributedSpare().IsMatch(leaf.Name))
                    .Min(leaf => leaf.Bytes)
                ?? top.Space?.Total / DrivesOfSpace(top),
            HotSpares = spares.Count(spare => !DistributedSpare().IsMatch(spare.Name)),
        };
        if (kind == "draid")
            array = array with { IsDeclustered = true, Sets = [.. Enumerable.Range(0, width).Chunk(code.Drives)] };
        return array with { Members = Members(array, slots) };
    }

    /// <summary>
    /// A resilver also marks devices that have their data: in a dRAID, all that lend spare space. So the mark is
    /// believed of a lone device only where nothing else explains it, and never where it would mean a dead pool.
    /// </summary>
    private List<Member> Members(DiskArray array, List<Vdev> slots)
    {
        var states = slots.ConvertAll(StateOf);
        bool IsBeyondParity() => array.Sets.Any(set => set.Count(slot => states[slot] != Slot.Whole) > array.Code.Parity);
        List<Slot> Believing(Func<Vdev, bool> isBelieved) =>
            [.. states.Select((state, slot) => state == Slot.Rebuilding && !isBelieved(slots[slot]) ? Slot.Whole : state)];
        if (IsBeyondParity() || (array.IsDeclustered && slots.Exists(slot => slot.Children.Count > 0)))
            states = Believing(slot => slot.Children.Count > 0);
        if (IsBeyondParity())
            states = Believing(_ => false);
        if (pool.Resilvered is not null
            && !states.Contains(Slot.Rebuilding)
            && slots.Exists(slot => StateOf(slot) == Slot.Rebuilding))
        {
            remarks.Warn($"More devices of {array.Name} are resilvering than it could lose, "
                + "so they are taken to hold their data.");
        }

        return [.. slots.Zip(states, MemberOf)];
    }

    private Member MemberOf(Vdev slot, Slot state)
    {
        var first = slot.Leaves.First();
        var was = first.Was is { } path ? $" (it was {DeviceNames.Short(path)})" : "";
        if (state == Slot.Empty)
            return new(first.Name, $"{first.Name} is {first.State}{was}") { IsAbsent = first.Name.All(char.IsAsciiDigit) };
        var holder = state == Slot.Whole
            ? slot.Leaves.First(leaf => leaf.IsReadable)
            : slot.Leaves.Last(leaf => leaf.IsReadable);
        var member = new Member(DistributedSpare().IsMatch(holder.Name) ? first.Name : holder.Name)
        {
            IsOnSpare = slot.Leaves.Any(leaf => DistributedSpare().IsMatch(leaf.Name)),
            Retired = Kind(slot) == "spare" ? first.Name : null,
        };
        if (state == Slot.Whole)
            return member;

        // A postponed resilver waits for the running one, and then takes about as long as the whole of that.
        return holder.IsPostponed
            ? member with
            {
                Fault = $"{holder.Name} awaits its resilver",
                Rebuilt = 0,
                HoursLeft = pool.Resilvered < 1 ? pool.HoursLeft * (1 + 1 / (1 - pool.Resilvered)) : null,
            }
            : member with
            {
                Fault = $"{holder.Name} is resilvering",
                Rebuilt = pool.Resilvered ?? 0,
                HoursLeft = pool.HoursLeft,
            };
    }

    /// <summary>
    /// A spare or replacing vdev is one slot. Its first device is the original, and a replacing vdev ends once its last
    /// is whole.
    /// </summary>
    private Slot StateOf(Vdev slot)
    {
        if (slot.Children.Count == 0)
        {
            return !slot.IsReadable ? Slot.Empty
                : slot.IsResilvering && pool.Resilvered is not null ? Slot.Rebuilding
                : Slot.Whole;
        }

        if (slot.Children[0] is { Children.Count: 0, IsReadable: true })
            return Slot.Whole;
        var isNewestPartial = Kind(slot) == "replacing" || isTargetHidden;
        return slot.Children
            .Select((child, index) =>
                StateOf(child) is var state && state == Slot.Whole && isNewestPartial && index == slot.Children.Count - 1
                    ? Slot.Rebuilding
                    : state)
            .Min();
    }

    [GeneratedRegex(
        @"^(?:(?<kind>mirror|spare|replacing|indirect|hole)|(?<kind>raidz)(?<parity>[123])?"
        + @"|(?<kind>draid)(?<parity>[123])?"
        + @"(?::(?<data>[0-9]{1,4})d:(?<children>[1-9][0-9]{0,3})c(?::(?<width>[0-9]{1,4})w)?:(?<spares>[0-9]{1,4})s)?)(?:-[0-9]+)?$")]
    private static partial Regex Grouping();

    [GeneratedRegex(@"^draid[123]-[0-9]+-[0-9]+")]
    private static partial Regex DistributedSpare();
}
