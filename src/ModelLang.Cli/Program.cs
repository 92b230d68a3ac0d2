using System.Runtime.InteropServices;
using ModelLang.Cli;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;

using var profile = new JitProfile(CompileCache.ForUser.Folder, args);
var cache = new CompileCache(CompileCache.ForUser.Folder) { OnMiss = profile.ExpectCompiling };
profile.Start();

// The first signal lets the command remove its unfinished files; if that takes long, the process just ends.
using var stop = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
    Task.Delay(TimeSpan.FromSeconds(1))
        .ContinueWith(_ => Environment.Exit(ExitStatus.Interrupted), TaskScheduler.Default);
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
int status = CommandLine.Run(args, Terminal.OfProcess(cache, stop.Token));
if (status == ExitStatus.Done)
{
    profile.Share();
}

return status;
