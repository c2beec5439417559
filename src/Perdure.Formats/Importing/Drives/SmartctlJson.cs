using System.Globalization;
using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Drives;

/// <summary>
/// Reads <c>smartctl -j</c> for ATA, SAS and NVMe drives. Its exit status is no guide: a sick drive sets it too.
/// </summary>
internal static class SmartctlJson
{
    public static bool Is(Dump dump) => dump["json_format_version"].Exists || dump["smart_status"].Exists;

    public static DriveFacts Read(Dump dump)
    {
        var nvme = dump["nvme_smart_health_information_log"];
        var device = dump["device"];
        var facts = new DriveFacts
        {
            Device = DeviceNames.Among($"{device["name"].Text} {device["info_name"].Text} {device["type"].Text}")
                ?? (device["name"].Text is { } path ? DeviceNames.Short(path) : null),
            Model = dump["model_name"].Or(dump["scsi_model_name"]).Or(dump["scsi_product"]).Or(dump["product"]).Text,
            Serial = dump["serial_number"].Text,
            Wwn = Wwn(dump),
            Bytes = dump["user_capacity"]["bytes"].Or(dump["nvme_total_capacity"]).Number is > 0 and var bytes ? bytes : null,
            IsSolidState = device["protocol"].Text == "NVMe" || nvme.Exists ? true
                : dump["rotation_rate"].Number is { } rate ? rate == 0 : null,
            Hours = dump["power_on_time"]["hours"].Number,
            IsFailing = nvme["critical_warning"].Number is { } warning ? SmartAttributes.IsCritical(warning)
                : !dump["smart_status"]["passed"].Flag,
            Reallocated = dump["scsi_grown_defect_list"].Number,
            Pending = dump["scsi_pending_defects"]["count"].Number,
            Uncorrected = nvme["media_errors"].Or(dump["scsi_error_counter_log"]["read"]["total_uncorrected_errors"]).Number,
            Wear = nvme["percentage_used"].Or(dump["scsi_percentage_used_endurance_indicator"]).Number / 100,
        };
        return dump["ata_smart_attributes"]["table"].Items.Aggregate(facts, (known, row) => SmartAttributes.Add(
            known,
            row["id"].Number,
            row["name"].Text ?? "",
            row["raw"]["string"].Or(row["raw"]["value"]).Text ?? ""));
    }

    private static string? Wwn(Dump dump)
    {
        var wwn = dump["wwn"];
        var eui = dump["nvme_namespaces"].Items.FirstOrDefault()["eui64"];
        return wwn.Exists ? Hex(wwn["naa"], "x1") + Hex(wwn["oui"], "x6") + Hex(wwn["id"], "x9")
            : eui.Exists ? Hex(eui["oui"], "x6") + Hex(eui["ext_id"], "x10")
            : dump["logical_unit_id"].Text;

        static string Hex(Dump part, string format) =>
            ((long)(part.Number ?? 0)).ToString(format, CultureInfo.InvariantCulture);
    }
}
