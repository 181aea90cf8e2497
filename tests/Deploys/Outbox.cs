namespace Shop;

/// <summary>Shows the test what a job did. One that hangs keeps the job running until the process is killed.</summary>
internal sealed class Outbox(bool hangs)
{
    public Task SendAsync(string line)
    {
        Console.WriteLine(line);
        return Task.Delay(hangs ? Timeout.Infinite : 0);
    }
}
