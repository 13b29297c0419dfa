throw new Error("The core's tests must pass without tsyringe and reflect-metadata.");
