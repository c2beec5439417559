using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Perdure.Studies.FailureLogs;

/// <summary>Turns the sheets of an Excel workbook into CSV, a row to a line, with ISO dates and decimal points.</summary>
internal static class Workbook
{
    /// <param name="file">The workbook.</param>
    /// <param name="onWrite">Told the size of each row, since a sparse sheet can be far larger as CSV.</param>
    public static List<(string Name, Stream Csv)> Read(TableFile file, Action<int> onWrite)
    {
        // The library asks for code page 1252 whatever the file holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var sheets = new List<(string, Stream)>();
        try
        {
            using var reader = ExcelReaderFactory.CreateReader(file.Content, new ExcelReaderConfiguration { LeaveOpen = true });
            do
            {
                var csv = new MemoryStream();
                while (reader.Read())
                {
                    var cells = Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader.GetValue(column)));
                    var row = Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n");
                    onWrite(row.Length);
                    csv.Write(row);
                }

                csv.Position = 0;
                if (csv.Length > 0)
                    sheets.Add((reader.Name, csv));
            }
            while (reader.NextResult());
        }
        catch (Exception error) when (error is not (ScenarioException or OperationCanceledException))
        {
            // Damage surfaces from the library as many unrelated types of exception.
            throw new ScenarioException(
                "",
                "The workbook is damaged, cut short or protected by a password.",
                "Save it again, or as CSV.",
                file.Name);
        }

        return sheets;
    }

    private static string Cell(object? value) => value switch
    {
        null => "",
        DateTime date => date.ToString(
            date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
            CultureInfo.InvariantCulture),
        TimeSpan time => time.TotalHours.ToString(CultureInfo.InvariantCulture),
        double number => number.ToString(CultureInfo.InvariantCulture),
        _ => $"\"{Convert.ToString(value, CultureInfo.InvariantCulture)!.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"",
    };
}
