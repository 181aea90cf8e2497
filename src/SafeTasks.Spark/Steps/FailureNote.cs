using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace SafeTasks.Spark;

/// <summary>
/// Carries a failed attempt's <see cref="Report"/> in the text of the error that Spark retries it for, and at last gives the driver.
/// Spark logs that text, and the report may hold rows, so it is encrypted.
/// </summary>
internal static partial class FailureNote
{
    private const int NonceBytes = 12;
    private const int TagBytes = 16;
    private const int MaxSkippedCharacters = 16 * 1024;

    [GeneratedRegex("SafeTasks-Report:([A-Za-z0-9+/=]{40,});")]
    private static partial Regex Sealed { get; }

    public static string Write(Report report, byte[] key)
    {
        var characters = 0;
        var skipped = report.Result.Skipped
            .TakeWhile(each => (characters += each.Row.Text.Length + each.Row.ExceptionMessage.Length) < MaxSkippedCharacters);
        var plain = Pack((report with { Result = report.Result with { Skipped = [.. skipped] } }).Encode());
        var note = new byte[NonceBytes + TagBytes + plain.Length];
        RandomNumberGenerator.Fill(note.AsSpan(0, NonceBytes));
        using var cipher = new AesGcm(key, TagBytes);
        cipher.Encrypt(note.AsSpan(0, NonceBytes), plain, note.AsSpan(NonceBytes + TagBytes), note.AsSpan(NonceBytes, TagBytes));

        var failure = report.Result.Failure!;
        var cause = failure.Details.Length > 0 ? failure.Details : failure.Message;
        return $"SafeTasks-Report:{Convert.ToBase64String(note)};\nTask {failure.TaskId} failed on {report.Result.Worker}. {cause}";
    }

    /// <summary>The report in an error of Spark's, if the step with this key wrote it.</summary>
    public static Report? Find(string error, byte[] key)
    {
        if (Sealed.Match(error) is not { Success: true } match)
            return null;

        try
        {
            var note = Convert.FromBase64String(match.Groups[1].Value);
            var plain = new byte[note.Length - NonceBytes - TagBytes];
            using var cipher = new AesGcm(key, TagBytes);
            cipher.Decrypt(note.AsSpan(0, NonceBytes), note.AsSpan(NonceBytes + TagBytes), note.AsSpan(NonceBytes, TagBytes), plain);
            return Report.Decode(Unpack(plain));
        }
        catch (Exception other) when (other is AuthenticationTagMismatchException or FormatException)
        {
            return null;
        }
    }

    private static byte[] Pack(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var packer = new DeflateStream(packed, CompressionLevel.Optimal))
            packer.Write(bytes);

        return packed.ToArray();
    }

    private static byte[] Unpack(byte[] packed)
    {
        var bytes = new MemoryStream();
        using (var unpacker = new DeflateStream(new MemoryStream(packed), CompressionMode.Decompress))
            unpacker.CopyTo(bytes);

        return bytes.ToArray();
    }
}
