using System.Text;

namespace SafeTasks;

public abstract partial class SafeTaskEngine
{
    /// <summary>
    /// Makes a dataset of the lines of text files, in order and without their endings. The workers read the files themselves, so each
    /// must see them at the same path. A file is UTF-8 unless its byte-order mark says otherwise, and may be packed with gzip.
    /// </summary>
    /// <remarks>
    /// The files are found when an action runs, which throws <see cref="FileNotFoundException"/> if there are none. Invalid bytes, a line
    /// of more than 16,777,216 characters, or a file that changes make it throw <see cref="SafeTaskFailedException"/>.
    /// </remarks>
    /// <param name="path">A file, a folder, or a pattern with <c>*</c>, <c>?</c> and, for any number of folders, <c>**</c>.</param>
    /// <param name="partitions">How many partitions the files are cut into. The default suits their size and the number of workers.</param>
    public Dataset<string> ReadLines(string path, int? partitions = null) => ReadLines(path, encoding: null, partitions);

    /// <inheritdoc cref="ReadLines(string, int?)"/>
    /// <param name="path"><inheritdoc cref="ReadLines(string, int?)" path="/param[@name='path']"/></param>
    /// <param name="encoding">
    /// The encoding of files without a byte-order mark. Invalid bytes are an error, unless you gave it a
    /// <see cref="DecoderReplacementFallback"/>.
    /// </param>
    /// <param name="partitions"><inheritdoc cref="ReadLines(string, int?)" path="/param[@name='partitions']"/></param>
    public Dataset<string> ReadLines(string path, Encoding? encoding, int? partitions = null) =>
        ReadLines(path, encoding, partitions, separator: null);
}
